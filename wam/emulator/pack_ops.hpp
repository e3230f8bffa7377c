// The instructions of query packs. Native units do exactly the same, down to the inferences charged.
//
// A branch tries its solutions in turn and, for each, runs the open branches of the member's node.
// It stops as soon as they have no need of another solution. A scan keeps its place in its record
// and writes its variables without trailing, so it needs no choice point.
#pragma once

#include "wam/emulator/cf_ops.hpp"

namespace hotpack::wam {

class PackOps : public ControlFlowOps {
 public:
  using ControlFlowOps::ControlFlowOps;

  HOTPACK_INLINE Code lazy_pack_compile(Code /*pc*/) {
    PackBranch& branch = *machine.lazy_branch;
    machine.safe_point(0);
    machine.pack_compiler->compile_branch(branch);
    if (!branch.called_directly) return branch.code;
    const Need need = call_entry(branch);
    return (need & kStopped) != 0 ? fixed::kLeaveStopped : finish(branch, need);
  }

  HOTPACK_INLINE static Code pack_count(Code pc) {
    ++branch_of(pc).entries;
    return after<Op::pack_count>(pc);
  }

  HOTPACK_INLINE Code pack_try(Code pc) {
    PackBranch& branch = branch_of(pc);
    // A call takes about as long as scanning this many rows.
    constexpr std::int64_t kRowsPerCall = 8;
    count_work(branch, kRowsPerCall);
    const Code next = try_else(after<Op::pack_try>(pc), operand<Code>(pc, 2));
    branch.barrier = stacks().choice;
    branch.need = 0;
    return next;
  }
  HOTPACK_INLINE static Code pack_fresh(Code pc) {
    gc::make_unbound({operand<Cell*>(pc, 1), pc[2]});
    return after<Op::pack_fresh>(pc);
  }
  HOTPACK_INLINE Code pack_solution(Code pc) { return visit(branch_of(pc), *branch_of(pc).members); }
  HOTPACK_INLINE Code pack_retry(Code pc) {
    PackBranch& branch = branch_of(pc);
    if ((branch.need_below & branch.own) != 0) {
      branch.need |= branch.need_below;
      return backtrack();
    }
    stacks().unwind(branch.barrier);
    return finish(branch, branch.need_below);
  }
  HOTPACK_INLINE Code pack_exhausted(Code pc) {
    stacks().unwind(stacks().choice);
    return exhausted(branch_of(pc));
  }

  HOTPACK_INLINE Code example_match(Code pc) {
    PackBranch& branch = branch_of(pc);
    branch.need = 0;
    spend(branch, 0);
    const Cell* const cells = context().example_cells;
    if (*cells != branch.scan->functor) return exhausted(branch);
    return find_row(branch, variables_of(pc), {cells + 1, cells + 1 + branch.scan->width});
  }
  HOTPACK_INLINE Code table_scan(Code pc) {
    return find_row(branch_of(pc), variables_of(pc), start_scan(pc));
  }
  HOTPACK_INLINE Code table_next(Code pc) {
    PackBranch& branch = branch_of(pc);
    if ((branch.need_below & branch.own) == 0) return finish(branch, branch.need_below);
    branch.need |= branch.need_below;
    return find_row(branch, variables_of(pc), branch.rows);
  }

  HOTPACK_INLINE Code fused_scan(Code pc) {
    start_counting(branch_of(pc));
    return find_member(branch_of(pc), variables_of(pc), start_scan(pc));
  }
  HOTPACK_INLINE Code fused_next(Code pc) {
    PackBranch& branch = branch_of(pc);
    return settle_member(branch) ? finish(branch, 0) : find_member(branch, variables_of(pc), branch.rows);
  }
  HOTPACK_INLINE Code fused_leaves(Code pc) {
    PackBranch& branch = branch_of(pc);
    const TableScan& scan = *branch.scan;
    const Rows rows = start_scan(pc);
    const Word bit = context().example_bit;
    Word progress = std::max(branch.progress, context().serial);
    const Word complete = context().serial + branch.member_count;
    for (const Cell* row = rows.begin; row != rows.end && progress != complete; row += scan.width) {
      if (!scan.accepts(row, variables_of(pc))) continue;
      const Word member = find_in(scan.lookup, row);
      if (member == MemberLookup::kAbsent) continue;
      Word& reached = branch.members[member].reached;
      progress += (reached & bit) == 0 ? 1 : 0;
      reached |= bit;
    }
    branch.progress = progress;
    return finish(branch, progress == complete ? 0 : branch.inputs);
  }

  HOTPACK_INLINE Code threshold_search(Code pc) {
    PackBranch& branch = branch_of(pc);
    branch.need = 0;
    spend(branch, 0);
    start_counting(branch);
    return find_threshold(branch, variables_of(pc), 0);
  }
  HOTPACK_INLINE Code threshold_next(Code pc) {
    PackBranch& branch = branch_of(pc);
    if (settle_member(branch)) return finish(branch, 0);
    return find_threshold(branch, variables_of(pc),
                          static_cast<std::size_t>(branch.visiting - branch.members) + 1);
  }

 private:
  HOTPACK_INLINE PackContext& context() const { return machine.context; }
  HOTPACK_INLINE static PackBranch& branch_of(Code pc) { return *operand<PackBranch*>(pc, 1); }
  HOTPACK_INLINE static Cell* variables_of(Code pc) { return operand<Cell*>(pc, 2); }

  HOTPACK_INLINE Need call_entry(PackBranch& branch) {
    machine.enter_native_tier();
    const Need need = branch.entry(&context(), &branch);
    machine.leave_native_tier();
    return need;
  }

  // A scan pays for all its rows at once, which is never less than its queries would pay alone.
  HOTPACK_INLINE void spend(PackBranch& branch, std::int64_t rows) {
    machine.charge(rows + 1);
    count_work(branch, rows + 1);
  }
  HOTPACK_INLINE void count_work(PackBranch& branch, std::int64_t rows) {
    branch.patience -= rows;
    if (branch.patience < 0) [[unlikely]]
      machine.pack_compiler->on_hot(branch);
  }

  HOTPACK_INLINE Rows start_scan(Code pc) {
    PackBranch& branch = branch_of(pc);
    const TableScan& scan = *branch.scan;
    const RowRange range =
        scan.index->find([&](std::size_t key) { return variables_of(pc)[scan.key_slots[key]]; });
    branch.need = 0;
    spend(branch, range.end - range.begin);
    return scan.index->rows(range);
  }

  HOTPACK_INLINE static Word find_in(const MemberLookup& lookup, const Cell* row) {
    if (lookup.column_count == 1) return lookup.find(row, 1);
    return lookup.column_count == 2 ? lookup.find(row, 2) : lookup.find(row, lookup.column_count);
  }

  HOTPACK_INLINE Code find_row(PackBranch& branch, Cell* variables, Rows rows) {
    const TableScan& scan = *branch.scan;
    for (const Cell* row = rows.begin; row != rows.end; row += scan.width) {
      if (!scan.accepts(row, variables)) continue;
      PackNode& node = *branch.members;
      if (node.form == NodeForm::Leaf) {
        node.reached |= context().example_bit;
        return finish(branch, 0);
      }
      scan.bind(row, variables);
      branch.rows = {row + scan.width, rows.end};
      return visit(branch, node);
    }
    return exhausted(branch);
  }

  HOTPACK_INLINE Code find_member(PackBranch& branch, Cell* variables, Rows rows) {
    const TableScan& scan = *branch.scan;
    for (const Cell* row = rows.begin; row != rows.end; row += scan.width) {
      if (!scan.accepts(row, variables)) continue;
      const Word member = find_in(scan.lookup, row);
      if (member == MemberLookup::kAbsent) continue;
      PackNode& node = branch.members[member];
      if (node.closed_at == context().serial) continue;
      if (node.form == NodeForm::Leaf) {
        if (close_leaf(branch, node)) return finish(branch, 0);
        continue;
      }
      scan.bind(row, variables);
      branch.rows = {row + scan.width, rows.end};
      return visit(branch, node);
    }
    return exhausted(branch);
  }

  HOTPACK_INLINE Code find_threshold(PackBranch& branch, const Cell* variables, std::size_t member) {
    const ThresholdSearch& search = *branch.search;
    for (const double value = search.sign * plain_number(variables[search.slot]);
         value <= search.bounds[member]; ++member) {
      PackNode& node = branch.members[member];
      if (node.closed_at == context().serial) continue;
      if (node.form != NodeForm::Leaf) return visit(branch, node);
      if (close_leaf(branch, node)) return finish(branch, 0);
    }
    return exhausted(branch);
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
    branch.need |= branch.need_below;
    return branch.need_below == 0 && close_member(branch, *branch.visiting);
  }

  HOTPACK_INLINE Code visit(PackBranch& branch, PackNode& node) {
    node.reached |= context().example_bit;
    branch.visiting = &node;
    branch.need_below = 0;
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
      const Need need = call_entry(*child);
      if ((need & kStopped) != 0) return fixed::kLeaveStopped;
      report(parent, *child, need);
    }
    return parent.resume;
  }

  HOTPACK_INLINE void report(PackBranch& parent, PackBranch& child, Need need) {
    child.closed_at = need == 0 ? context().serial : 0;
    parent.need_below |= need;
  }

  HOTPACK_INLINE Code exhausted(PackBranch& branch) {
    return finish(branch, (branch.need & ~branch.own) | branch.inputs);
  }

  HOTPACK_INLINE Code finish(PackBranch& branch, Need need) {
    if (branch.returns) {
      branch.need = need;
      return fixed::kSucceed;
    }
    report(*branch.parent, branch, need);
    return next_child(*branch.parent, &branch + 1, branch.siblings_end);
  }
};

}  // namespace hotpack::wam
