// The start of a memoised call. The rest is a table scan.
#pragma once

#include "llvmgen/steps/unit_emitter.hpp"

namespace hotpack::llvmgen {

// Returns the first row and the end.
std::pair<Value*, Value*> emit_recall(UnitEmitter& unit, const UnitEmitter::Loop& loop, Value* operands);

}  // namespace hotpack::llvmgen
