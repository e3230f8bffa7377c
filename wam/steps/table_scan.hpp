// The table scan: the step for a goal on a table, as a loop over rows. It keeps its place in its branch and
// writes its variables without trailing, so it needs no choice point. An example match is a scan of one row,
// the arguments of the current example.
//
// The operands never change, so all workers and both tiers share them. A `slot` is a cell of the pack's
// block of variables; constants that a scan tests have slots too.
#pragma once

#include "wam/steps/goal_call.hpp"

namespace hotpack::wam {

struct ColumnSlot {
  std::uint32_t column;
  std::uint32_t slot;

  friend bool operator==(ColumnSlot, ColumnSlot) = default;
};

struct ColumnPair {
  std::uint32_t column;
  std::uint32_t earlier_column;

  friend bool operator==(ColumnPair, ColumnPair) = default;
};

// From the constants by which fused siblings differ to the sibling. An entry is the constants and
// then the member's number; an empty one starts with 0. Probes go upwards and never wrap.
struct MemberLookup {
  static constexpr std::size_t kMaxColumns = 4;
  static constexpr Word kAbsent = ~Word{0};

  const Word* entries = nullptr;
  Word multiplier = 0;
  Word shift = 0;
  std::array<std::uint32_t, kMaxColumns> columns{};
  std::uint32_t column_count = 0;

  // `value(n)` is the constant for the nth of the columns.
  template <typename Value>
  [[gnu::always_inline]] std::size_t home(std::size_t count, Value value) const {
    Word hash = 0;
    for (std::size_t key = 0; key < count; ++key) hash = (hash + value(key)) * multiplier;
    return hash >> shift;
  }

  // `count` is column_count; as a constant it unrolls the loops.
  [[gnu::always_inline]] Word find(const Cell* row, std::size_t count) const {
    const auto value = [&](std::size_t key) { return row[columns[key]].bits(); };
    for (const Word* entry = entries + (home(count, value) * (count + 1));; entry += count + 1) {
      Word difference = 0;
      for (std::size_t key = 0; key < count; ++key) difference |= entry[key] ^ value(key);
      if (difference == 0) return entry[count];
      if (entry[0] == 0) return kAbsent;
    }
  }
};

// A goal on a table, or a group of siblings that differ only in constants, or a head on the example.
// For bond(M, A, B, double) with M and A bound, and an index on those two: they are the key slots, column 3
// is checked against the slot of `double`, and column 2 binds B.
struct TableScan {
  // A head has a functor instead of an index: its one row is the arguments of such an example.
  const Index* index = nullptr;
  Cell functor;
  // A copy of the index's own, to save a load.
  IndexView view;
  std::size_t width = 0;
  std::array<std::uint32_t, Index::kMaxColumns> key_slots{};
  std::span<const ColumnSlot> checks;
  std::span<const ColumnPair> repeats;
  // Only the variables that some later goal reads.
  std::span<const ColumnSlot> binds;
  MemberLookup lookup;

  [[gnu::always_inline]] bool accepts(const Cell* row, const Cell* variables) const {
    for (const auto [column, slot] : checks) {
      if (row[column] != variables[slot]) return false;
    }
    // NOLINTNEXTLINE(readability-use-anyofallof): hot, and mostly empty
    for (const auto [column, earlier] : repeats) {
      if (row[column] != row[earlier]) return false;
    }
    return true;
  }

  [[gnu::always_inline]] void bind(const Cell* row, Cell* variables) const {
    for (const auto [column, slot] : binds) variables[slot] = row[column];
  }
};

class TableScanOps : public GoalCallOps {
 public:
  using GoalCallOps::GoalCallOps;

  HOTPACK_INLINE Code example_match(Code pc) {
    PackBranch& branch = branch_of(pc);
    branch.conflicts = 0;
    spend(branch, 0);
    const Cell* const cells = context().example_cells;
    if (*cells != scan_of(branch).functor) return exhausted(branch);
    return find_row(branch, variables_of(pc), {cells + 1, cells + 1 + scan_of(branch).width});
  }
  HOTPACK_INLINE Code table_scan(Code pc) {
    return find_row(branch_of(pc), variables_of(pc), start_scan(pc));
  }
  HOTPACK_INLINE Code table_next(Code pc) {
    PackBranch& branch = branch_of(pc);
    if ((branch.child_conflicts & branch.level) == 0) return finish(branch, branch.child_conflicts);
    branch.conflicts |= branch.child_conflicts;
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
    const TableScan& scan = scan_of(branch);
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

 protected:
  HOTPACK_INLINE Code find_row(PackBranch& branch, Cell* variables, Rows rows) {
    const TableScan& scan = scan_of(branch);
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
    const TableScan& scan = scan_of(branch);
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

 private:
  HOTPACK_INLINE static const TableScan& scan_of(const PackBranch& branch) {
    return branch.operands_as<TableScan>();
  }

  HOTPACK_INLINE Rows start_scan(Code pc) {
    PackBranch& branch = branch_of(pc);
    const TableScan& scan = scan_of(branch);
    const RowRange range =
        scan.index->find([&](std::size_t key) { return variables_of(pc)[scan.key_slots[key]]; });
    branch.conflicts = 0;
    spend(branch, range.end - range.begin);
    return scan.index->rows(range);
  }

  HOTPACK_INLINE static Word find_in(const MemberLookup& lookup, const Cell* row) {
    if (lookup.column_count == 1) return lookup.find(row, 1);
    return lookup.column_count == 2 ? lookup.find(row, 2) : lookup.find(row, lookup.column_count);
  }
};

}  // namespace hotpack::wam
