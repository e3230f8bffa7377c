// Works on the clauses of a ClauseList: runs them, reads them, adds one, or retracts one.
#pragma once

#include "wam/engine/machine.hpp"
#include "wam/local/clause_list.hpp"

namespace hotpack::wam {

enum class ClauseUse : std::uint8_t { Call, Read, Retract };

// Each returns the code to go on with. The arguments are in the registers.
const Word* call_dynamic(Machine& machine, ClauseList& clauses);
// clause(Head, Body), or the retraction of such a clause.
const Word* inspect_clauses(Machine& machine, ClauseUse use);
const Word* retry_dynamic_call(Machine& machine);

struct AddedClause {
  ClauseList& list;
  ClauseList::Entry& entry;
};
// These two take terms on the heap, and raise ISO's errors.
AddedClause assert_clause(Machine& machine, Cell term, bool at_end);
ClauseList& clauses_to_change(Machine& machine, Cell head);
void erase_clause(Machine& machine, ClauseList& clauses, ClauseList::Entry& entry);

}  // namespace hotpack::wam
