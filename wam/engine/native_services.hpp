// What native code calls. Each machine holds a copy, so that the code itself holds no address.
// None of these throws: a fault comes back as a status, with its cause left in the machine.
#pragma once

#include "wam/pack/pack_state.hpp"
#include "wam/store/predicate.hpp"

namespace hotpack::wam {

struct PackServices {
  // These two never collect. The first returns kStopped or 0; the second a RowRange.
  ConflictSet (*refuel)(PackContext* context);
  Word (*find_hashed)(const Index* index, Word first, Word second, Word third);
  // As RuleMemory::recall, for the operands of a MemoisedCall.
  Rows (*recall)(Machine* machine, const void* operands);
  // Unbinds the branch's fresh variables and calls a goal on the heap. Once these yield no solution the
  // goal is gone.
  Solution (*first_solution)(PackContext* context, PackBranch* branch, Cell* goal, Cell* fresh);
  Solution (*next_solution)(PackContext* context, PackBranch* branch);
  // Drops a goal that may have more solutions. Never collects.
  void (*abandon)(PackContext* context, PackBranch* branch);
};

// What a service tells a native rule. No term has the bits of Left, so one may be returned instead.
// After Left the rule must return Machine::resume_at to the emulator.
enum class Status : Word { Left, Failed, Succeeded };

// A `barrier` is the heap top of the newest choice point, which the rule may not have pushed yet.
struct RuleServices {
  // Renews the budget if it has run out, and checks that the heap is within its limit.
  Status (*refuel)(Machine* machine);
  // Likewise, and passes a safe point. It is the only one that collects.
  Status (*poll)(Machine* machine, Word live_registers);
  // These three leave the heap top alone, and never make the rule leave. A fault shows as a lack of fuel.
  Status (*unify)(Machine* machine, Cell left, Cell right, Word barrier, Word prepaid_cells);
  Status (*identical)(Machine* machine, Cell left, Cell right);
  // As rows_for_call.
  Rows (*find_rows)(Machine* machine, const Table* table, ColumnSet known);
  Status (*test)(Machine* machine, Cell left, Cell right, Word binary_test);
  Cell (*evaluate)(Machine* machine, Cell expression);
  Cell (*apply)(Machine* machine, Cell left, Cell right, Cell name);
  // A heap copy of a stored term without variables.
  Cell (*copy)(Machine* machine, Cell stored);
  // Its arguments are in the registers.
  Status (*call_builtin)(Machine* machine, Builtin builtin, Word barrier);

  // Where a rule sends the emulator. The first two take Machine::callee, which is paid for already.
  const Word* call_predicate;
  const Word* run_clauses;
  const Word* out_of_memory;
  // The alternative of a choice point that a soft cut has disabled.
  const Word* discard_choice;
};

}  // namespace hotpack::wam
