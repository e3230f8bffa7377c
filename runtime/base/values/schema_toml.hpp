// The parts of a schema.toml, for printing one and for messages that say which line to add.
#pragma once

#include "hotpack/schema.hpp"

namespace hotpack::runtime {

// The section of the examples: "examples", unless a table has that name.
std::string examples_section(const std::vector<std::string>& tables);

// In quotes, and as a key only if it needs them.
std::string toml_string(std::string_view text);
std::string toml_key(std::string_view text);

}  // namespace hotpack::runtime
