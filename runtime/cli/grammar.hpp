// The commands and their arguments.
#pragma once

#include <functional>
#include <optional>

#include "runtime/cli/commands.hpp"

namespace hotpack::cli {

// What was asked for.
struct Invocation {
  Options options;
  // Returns the exit status.
  std::function<int(Engine&)> run;
};

// Empty if --help or --version has been answered. Throws Error for bad usage.
std::optional<Invocation> parse_command_line(int count, char** words);

}  // namespace hotpack::cli
