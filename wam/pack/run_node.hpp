// Runs branches through their entries, whichever tier those lead to.
#pragma once

#include "wam/pack/records.hpp"

namespace hotpack::wam {

// The entry of every branch that is not native.
Need run_in_emulator(PackContext* context, PackBranch* branch) noexcept;

inline Need run_node(PackContext& context, PackNode& node) {
  node.reached |= context.example_bit;
  Need need = 0;
  for (PackBranch* branch = node.first; branch != node.last && (need & kStopped) == 0; ++branch) {
    if (branch->closed_at == context.serial) continue;
    const Need own_need = branch->entry(&context, branch);
    if (own_need == 0) branch->closed_at = context.serial;
    need |= own_need;
  }
  return need;
}

}  // namespace hotpack::wam
