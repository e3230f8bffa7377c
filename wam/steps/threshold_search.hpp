// The threshold search: the step for siblings that compare one plain number with different constants.
// They are sorted so that those which succeed come first, and the search ends at the first that fails.
#pragma once

#include "wam/steps/table_scan.hpp"

namespace hotpack::wam {

// Member N succeeds when sign * value <= bounds[N]. The bounds descend, and end in a NaN.
// For X >= 1 and X >= 4 the sign is -1, and the bounds are -1, -4 and NaN.
struct ThresholdSearch {
  std::uint32_t slot = 0;
  double sign = 1;
  const double* bounds = nullptr;
};

class ThresholdSearchOps : public TableScanOps {
 public:
  using TableScanOps::TableScanOps;

  HOTPACK_INLINE Code threshold_search(Code pc) {
    PackBranch& branch = branch_of(pc);
    branch.conflicts = 0;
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
  HOTPACK_INLINE Code find_threshold(PackBranch& branch, const Cell* variables, std::size_t member) {
    const auto& search = branch.operands_as<ThresholdSearch>();
    for (const double value = search.sign * plain_number(variables[search.slot]);
         value <= search.bounds[member]; ++member) {
      PackNode& node = branch.members[member];
      if (node.closed_at == context().serial) continue;
      if (node.form != NodeForm::Leaf) return visit(branch, node);
      if (close_leaf(branch, node)) return finish(branch, 0);
    }
    return exhausted(branch);
  }
};

}  // namespace hotpack::wam
