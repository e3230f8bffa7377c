// A goal on a table, in a cluster: a loop over rows that does what wam/emulator/table_call.cpp does.
#pragma once

#include "llvmgen/rules/term_emitter.hpp"

namespace hotpack::llvmgen {

// Goes on with each solution. `live` are the variables that later operations use.
void emit_scan(RuleBuilder& ir, Variables& variables, Paths& paths, TermEmitter& terms,
               const cfjit::Operation& scan, const VariableSet& live);

}  // namespace hotpack::llvmgen
