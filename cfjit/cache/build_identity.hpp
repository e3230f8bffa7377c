// What machine code depends on besides its listing: this library, the LLVM module, and the processor.
#pragma once

#include <cstdint>
#include <optional>

namespace hotpack::cfjit {

// A hash of those, found without loading the module. Empty if there is no module.
std::optional<std::uint64_t> identify_build();

}  // namespace hotpack::cfjit
