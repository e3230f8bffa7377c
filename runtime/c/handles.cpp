#include "runtime/c/handles.hpp"

#include <cstdio>
#include <cstring>

namespace hotpack::c {
namespace {

// Of a fixed size, so that a lack of memory can be reported too.
thread_local char message_of_last_error[4096];

hotpack_status failure(hotpack_status status, const char* message) {
  std::snprintf(message_of_last_error, sizeof message_of_last_error, "%s", message);
  return status;
}

}  // namespace

const char* last_error() { return message_of_last_error; }

hotpack_status status_of_exception() noexcept {
  try {
    throw;
  } catch (const InputError& error) {
    return failure(HOTPACK_INPUT_ERROR, error.what());
  } catch (const Cancelled& error) {
    return failure(HOTPACK_CANCELLED, error.what());
  } catch (const std::bad_alloc&) {
    return failure(HOTPACK_OUT_OF_MEMORY, "out of memory");
  } catch (const std::exception& error) {
    return failure(HOTPACK_ERROR, error.what());
  }
}

char* copy_for_c(const std::string& text) { return std::strcpy(new char[text.size() + 1], text.c_str()); }

}  // namespace hotpack::c
