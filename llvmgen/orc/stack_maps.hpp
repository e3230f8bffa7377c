// From LLVM's stack maps to the collector's patch sites and safepoints.
#pragma once

#include <span>

#include "gc/machine_code.hpp"

namespace hotpack::llvmgen {

// Adds the patch sites and safepoints of `code.bytes`, and turns each patch point into a `movabs`.
// Throws std::runtime_error if a pointer is anywhere that the collector could not rewrite it.
void apply_stack_maps(std::span<const std::uint8_t> section, gc::MachineCode& code);

}  // namespace hotpack::llvmgen
