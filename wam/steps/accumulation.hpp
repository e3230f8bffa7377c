// The two steps of a fold. A range scan is a table scan of the rows that the fold has been given. An
// accumulation adds one solution to some accumulators, and never succeeds, so that no branch above it closes.
#pragma once

#include "wam/steps/memoised_call.hpp"

namespace hotpack::wam {

struct Accumulator {
  AccumulatorKind kind;
  // Of its first total, or of its log.
  Word place;
  const Word* slots;
  Word slot_count;
};

struct Accumulation {
  const Accumulator* accumulators = nullptr;
  std::size_t count = 0;
};

class AccumulationOps : public MemoisedCallOps {
 public:
  using MemoisedCallOps::MemoisedCallOps;

  HOTPACK_INLINE Code range_scan(Code pc) {
    return find_row(branch_of(pc), variables_of(pc), start_range(pc));
  }
  HOTPACK_INLINE Code fused_range_scan(Code pc) {
    start_counting(branch_of(pc));
    return find_member(branch_of(pc), variables_of(pc), start_range(pc));
  }

  HOTPACK_INLINE Code accumulate(Code pc) {
    PackBranch& branch = branch_of(pc);
    const auto& [first, count] = branch.operands_as<Accumulation>();
    const Cell* const variables = variables_of(pc);
    for (const Accumulator& one : std::span(first, count))
      machine.folding.add(one.kind, one.place, one.slot_count,
                          [&](std::size_t at) { return variables[one.slots[at]]; });
    count_work(branch, static_cast<std::int64_t>(count));
    return finish(branch, branch.inputs);
  }

 private:
  HOTPACK_INLINE Rows start_range(Code pc) {
    PackBranch& branch = branch_of(pc);
    const Rows rows = machine.folding.rows;
    branch.conflicts = 0;
    spend(branch, (rows.end - rows.begin) / static_cast<std::int64_t>(branch.operands_as<TableScan>().width));
    return rows;
  }
};

}  // namespace hotpack::wam
