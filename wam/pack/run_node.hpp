// Runs branches through their entries, whichever tier those lead to.
#pragma once

#include "wam/pack/pack_state.hpp"

namespace hotpack::wam {

inline ConflictSet run_node(PackContext& context, PackNode& node) {
  node.reached |= context.example_bit;
  ConflictSet conflicts = 0;
  for (PackBranch* branch = node.first; branch != node.last && (conflicts & kStopped) == 0; ++branch) {
    if (branch->closed_at == context.serial) continue;
    const ConflictSet of_branch = branch->entry(&context, branch);
    if (of_branch == 0) branch->closed_at = context.serial;
    conflicts |= of_branch;
  }
  return conflicts;
}

}  // namespace hotpack::wam
