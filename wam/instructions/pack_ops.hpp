// What all the steps of a pack share: visiting children, closing members, and finishing a branch. The steps
// themselves are in wam/steps/. Native units do exactly the same, down to the inferences charged.
//
// A branch tries its solutions in turn and, for each, runs the open branches of the member's node.
// It stops as soon as its level is not among their conflicts.
#pragma once

#include "wam/instructions/cf_ops.hpp"

namespace hotpack::wam {

class PackOps : public ControlFlowOps {
 public:
  using ControlFlowOps::ControlFlowOps;

  HOTPACK_INLINE Code lazy_pack_compile(Code /*pc*/) {
    PackBranch& branch = *machine.lazy_branch;
    machine.safe_point(0);
    machine.pack_compiler->compile_branch(branch);
    if (!branch.called_directly) return branch.code;
    const ConflictSet conflicts = call_entry(branch);
    return (conflicts & kStopped) != 0 ? fixed::kLeaveStopped : finish(branch, conflicts);
  }

  HOTPACK_INLINE static Code pack_count(Code pc) {
    ++branch_of(pc).entries;
    return after<Op::pack_count>(pc);
  }

 protected:
  HOTPACK_INLINE PackContext& context() const { return machine.context; }
  HOTPACK_INLINE static PackBranch& branch_of(Code pc) { return *operand<PackBranch*>(pc, 1); }
  HOTPACK_INLINE static Cell* variables_of(Code pc) { return operand<Cell*>(pc, 2); }

  HOTPACK_INLINE ConflictSet call_entry(PackBranch& branch) {
    machine.enter_native_tier();
    const ConflictSet conflicts = branch.entry(&context(), &branch);
    machine.leave_native_tier();
    return conflicts;
  }

  // A scan pays for all its rows at once, which is never less than its queries would pay alone.
  HOTPACK_INLINE void spend(PackBranch& branch, std::int64_t rows) {
    machine.charge(rows + 1);
    count_work(branch, rows + 1);
  }
  HOTPACK_INLINE void count_work(PackBranch& branch, std::int64_t rows) {
    branch.countdown -= rows;
    if (branch.countdown < 0) [[unlikely]]
      machine.pack_compiler->on_hot(branch);
  }

  HOTPACK_INLINE void start_counting(PackBranch& branch) {
    branch.progress = std::max(branch.progress, context().serial);
  }

  // These three return whether that was the last open member.
  HOTPACK_INLINE bool close_member(PackBranch& branch, PackNode& node) {
    node.closed_at = context().serial;
    return ++branch.progress == context().serial + branch.member_count;
  }
  HOTPACK_INLINE bool close_leaf(PackBranch& branch, PackNode& node) {
    node.reached |= context().example_bit;
    return close_member(branch, node);
  }
  HOTPACK_INLINE bool settle_member(PackBranch& branch) {
    branch.conflicts |= branch.child_conflicts;
    return branch.child_conflicts == 0 && close_member(branch, *branch.visiting);
  }

  HOTPACK_INLINE Code visit(PackBranch& branch, PackNode& node) {
    node.reached |= context().example_bit;
    branch.visiting = &node;
    branch.child_conflicts = 0;
    return next_child(branch, node.first, node.last);
  }

  HOTPACK_INLINE Code next_child(PackBranch& parent, PackBranch* child, PackBranch* end) {
    for (; child != end; ++child) {
      if (child->closed_at == context().serial) continue;
      if (!child->called_directly) {
        if (child->code != nullptr) return child->code;
        machine.lazy_branch = child;
        return fixed::kLazyPackCompile;
      }
      const ConflictSet conflicts = call_entry(*child);
      if ((conflicts & kStopped) != 0) return fixed::kLeaveStopped;
      report(parent, *child, conflicts);
    }
    return parent.resume;
  }

  HOTPACK_INLINE void report(PackBranch& parent, PackBranch& child, ConflictSet conflicts) {
    child.closed_at = conflicts == 0 ? context().serial : 0;
    parent.child_conflicts |= conflicts;
  }

  HOTPACK_INLINE Code exhausted(PackBranch& branch) {
    return finish(branch, (branch.conflicts & ~branch.level) | branch.inputs);
  }

  HOTPACK_INLINE Code finish(PackBranch& branch, ConflictSet conflicts) {
    if (branch.returns) {
      branch.conflicts = conflicts;
      return fixed::kSucceed;
    }
    report(*branch.parent, branch, conflicts);
    return next_child(*branch.parent, &branch + 1, branch.siblings_end);
  }
};

}  // namespace hotpack::wam
