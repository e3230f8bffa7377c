// Goes through the clauses of a ClauseList: to run them, to read them, or to retract one.
#pragma once

#include "wam/engine/machine.hpp"

namespace hotpack::wam {

class ClauseList;

enum class ClauseUse : std::uint8_t { Call, Read, Retract };

// Each returns the code to go on with. The arguments are in the registers.
const Word* call_dynamic(Machine& machine, ClauseList& clauses);
// clause(Head, Body), or the retraction of such a clause.
const Word* inspect_clauses(Machine& machine, ClauseUse use);
const Word* retry_dynamic_call(Machine& machine);

}  // namespace hotpack::wam
