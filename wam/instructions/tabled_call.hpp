// Calls a tabled predicate. wam/tabling/answer_tables.hpp has the method.
#pragma once

#include "wam/engine/machine.hpp"

namespace hotpack::wam {

// The arguments are in the registers. Returns the code to go on with.
const Word* call_tabled(Machine& machine, const Predicate& predicate);

}  // namespace hotpack::wam
