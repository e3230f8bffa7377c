// What the files of the C interface share: its handles, and the guard that lets no exception leave it.
#pragma once

#include <algorithm>
#include <map>

#include "hotpack/hotpack.h"
#include "hotpack/hotpack.hpp"

// NOLINTBEGIN(readability-identifier-naming): these are C's names
struct hotpack_engine {
  hotpack::Engine engine;
  hotpack::ProgressHandler on_progress;
};
struct hotpack_batch {
  hotpack::Batch batch;
  std::map<std::size_t, hotpack::OpenEnd> open_ends;
};
struct hotpack_coverage {
  hotpack::Coverage coverage;
};
struct hotpack_values {
  hotpack::Values values;
};
struct hotpack_model {
  hotpack::Model model;
};
struct hotpack_link_model {
  hotpack::LinkModel model;
};
// NOLINTEND(readability-identifier-naming)

namespace hotpack::c {

const char* last_error();
// For within a catch. It notes the message.
hotpack_status status_of_exception() noexcept;

// Runs `work` unless one of `required` is null.
template <typename Work>
hotpack_status attempt(std::initializer_list<const void*> required, Work work) noexcept {
  try {
    if (std::ranges::count(required, nullptr) > 0) throw Error("an argument is NULL");
    work();
    return HOTPACK_OK;
  } catch (const std::exception&) {
    return status_of_exception();
  }
}

char* copy_for_c(const std::string& text);

}  // namespace hotpack::c
