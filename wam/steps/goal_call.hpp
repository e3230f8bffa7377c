// The goal call: the step for any goal that no other step takes. The goal's own code stands between pack_try
// and pack_solution, and runs above a choice point that marks where its solutions end.
#pragma once

#include "wam/instructions/pack_ops.hpp"

namespace hotpack::wam {

class GoalCallOps : public PackOps {
 public:
  using PackOps::PackOps;

  HOTPACK_INLINE Code pack_try(Code pc) {
    PackBranch& branch = branch_of(pc);
    // A call takes about as long as scanning this many rows.
    constexpr std::int64_t kRowsPerCall = 8;
    count_work(branch, kRowsPerCall);
    const Code next = try_else(after<Op::pack_try>(pc), operand<Code>(pc, 2));
    branch.barrier = stacks().choice;
    branch.conflicts = 0;
    return next;
  }
  HOTPACK_INLINE static Code pack_fresh(Code pc) {
    gc::make_unbound({operand<Cell*>(pc, 1), pc[2]});
    return after<Op::pack_fresh>(pc);
  }
  HOTPACK_INLINE Code pack_solution(Code pc) { return visit(branch_of(pc), *branch_of(pc).members); }
  HOTPACK_INLINE Code pack_retry(Code pc) {
    PackBranch& branch = branch_of(pc);
    if ((branch.child_conflicts & branch.level) != 0) {
      branch.conflicts |= branch.child_conflicts;
      return backtrack();
    }
    stacks().unwind(branch.barrier);
    return finish(branch, branch.child_conflicts);
  }
  HOTPACK_INLINE Code pack_exhausted(Code pc) {
    stacks().unwind(stacks().choice);
    return exhausted(branch_of(pc));
  }
};

}  // namespace hotpack::wam
