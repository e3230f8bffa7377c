// The command line. It uses the library through its public header only.
#include <cstdio>
#include <cstdlib>

#include "runtime/cli/grammar.hpp"
#include "runtime/cli/interrupts.hpp"
#include "runtime/cli/memory.hpp"
#include "runtime/cli/output.hpp"
#include "runtime/cli/terminal.hpp"

namespace hotpack::cli {
namespace {

int run(int count, char** words, std::optional<Engine>& engine) {
  try {
    const std::optional<Invocation> invocation = parse_command_line(count, words);
    int status = kDone;
    if (invocation) {
      engine.emplace(invocation->options).on_warning(report_warning);
      status = invocation->run(*engine);
    }
    flush_standard_output();
    return status;
  } catch (const InputError& error) {
    report_error(error.place().describe(""), error.message());
  } catch (const Error& error) {
    report_error("hotpack: ", error.what());
  } catch (const std::bad_alloc&) {
    report_error("hotpack: ", "out of memory");
  }
  return kBadInput;
}

}  // namespace
}  // namespace hotpack::cli

int main(int count, char** words) {  // NOLINT(bugprone-exception-escape): anything else is a broken invariant
  hotpack::cli::tune_allocator();
  hotpack::cli::handle_interrupts();
  std::optional<hotpack::Engine> engine;
  const int status = hotpack::cli::run(count, words, engine);
  // Destroying the engine would wait for LLVM, and free memory that the system is about to take back.
  std::fflush(nullptr);
  std::_Exit(status);
}
