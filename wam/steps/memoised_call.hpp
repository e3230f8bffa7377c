// The memoised call: the step for a goal whose solutions a RuleMemory keeps. Once it has their rows, it is
// a table scan.
#pragma once

#include "wam/steps/threshold_search.hpp"

namespace hotpack::wam {

// Of the scan's operands it uses the width and the binds.
struct MemoisedCall : TableScan {
  const CallPattern* pattern = nullptr;
  // Each is a constant, or the slot of a variable.
  std::span<const Cell> inputs;
};

class MemoisedCallOps : public ThresholdSearchOps {
 public:
  using ThresholdSearchOps::ThresholdSearchOps;

  HOTPACK_INLINE Code memoised_call(Code pc) {
    PackBranch& branch = branch_of(pc);
    const auto& call = static_cast<const MemoisedCall&>(branch.operands_as<TableScan>());
    Cell* next = machine.registers;
    for (const Cell input : call.inputs) {
      if (input.is_slot()) *next++ = variables_of(pc)[input.slot_number()];
    }
    const Rows rows = machine.rule_memory->recall(*call.pattern, call.inputs);
    branch.conflicts = 0;
    spend(branch, rows.end - rows.begin);
    return find_row(branch, variables_of(pc), rows);
  }
};

}  // namespace hotpack::wam
