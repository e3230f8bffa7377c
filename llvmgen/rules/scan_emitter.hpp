// A goal on a table, in a cluster: a loop over rows that does what wam/instructions/table_call.cpp does.
#pragma once

#include "llvmgen/rules/unify_emitter.hpp"

namespace hotpack::llvmgen {

// Goes on with each solution. `live` are the variables that later operations use.
void emit_scan(RuleBuilder& ir, Variables& variables, Paths& paths, UnifyEmitter& terms,
               const cfjit::Operation& scan, const VariableBits& live);

}  // namespace hotpack::llvmgen
