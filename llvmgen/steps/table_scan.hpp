// The table scan as LLVM IR. It does what wam/steps/table_scan.hpp does.
#pragma once

#include "llvmgen/steps/unit_emitter.hpp"

namespace hotpack::llvmgen {

void emit_table_scan(UnitEmitter& unit, const UnitEmitter::Loop& loop);

}  // namespace hotpack::llvmgen
