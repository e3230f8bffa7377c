// The threshold search as LLVM IR. It does what wam/steps/threshold_search.hpp does.
#pragma once

#include "llvmgen/steps/unit_emitter.hpp"

namespace hotpack::llvmgen {

void emit_threshold_search(UnitEmitter& unit, const UnitEmitter::Loop& loop);

}  // namespace hotpack::llvmgen
