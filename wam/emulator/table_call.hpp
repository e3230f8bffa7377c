// An ordinary call of a table, for which it is only now known which arguments are bound.
#pragma once

#include "wam/engine/machine.hpp"

namespace hotpack::wam {

// Both return the code to go on with.
const Word* call_table(Machine& machine, const Table& table);
const Word* retry_table_call(Machine& machine);

}  // namespace hotpack::wam
