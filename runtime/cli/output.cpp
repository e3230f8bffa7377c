#include "runtime/cli/output.hpp"

#include <unistd.h>

#include <cerrno>
#include <nlohmann/json.hpp>
#include <system_error>

#include "hotpack/error.hpp"

namespace hotpack::cli {

void print(std::string_view text) {
  while (!text.empty()) {
    const ssize_t written = write(STDOUT_FILENO, text.data(), text.size());
    if (written < 0 && errno != EINTR)
      throw Error("cannot write the output: " + std::generic_category().message(errno));
    if (written > 0) text.remove_prefix(static_cast<std::size_t>(written));
  }
}

nlohmann::ordered_json to_json(const Statistics& statistics) {
  const auto& [seconds, goals, code, native, gc] = statistics;
  return {
      {"seconds",
       {{"load", seconds.load},
        {"read", seconds.read},
        {"eval", seconds.eval},
        {"compile", seconds.compile},
        {"llvm", seconds.llvm},
        {"gc", seconds.gc}}},
      {"goals", {{"total", goals.total}, {"compiled", goals.compiled}}},
      {"code", {{"bytecode_bytes", code.bytecode_bytes}, {"native_bytes", code.native_bytes}}},
      {"native",
       {{"shapes", native.shapes},
        {"units", native.units},
        {"entries", native.entries},
        {"fallbacks", native.fallbacks}}},
      {"gc",
       {{"collections", gc.collections},
        {"code_blocks_moved", gc.code_blocks_moved},
        {"code_blocks_freed", gc.code_blocks_freed},
        {"native_pointers_rewritten", gc.native_pointers_rewritten},
        {"native_frames_scanned", gc.native_frames_scanned}}},
  };
}

}  // namespace hotpack::cli
