// The functions that native code calls. None throws: a fault comes back as a status, with its cause
// left in the machine.
#pragma once

#include "wam/pack/records.hpp"

namespace hotpack::wam {

struct NativeServices {
  // These two never collect. The first returns kStopped or 0; the second a RowRange.
  Need (*refuel)(PackContext* context);
  Word (*find_hashed)(const TableScan* scan, Word first, Word second, Word third);
  // Unbinds `fresh_count` cells and calls a goal on the heap. Once these yield no solution the goal is gone.
  Solution (*first_solution)(PackContext* context, PackBranch* branch, Cell* goal, Cell* fresh,
                             Word fresh_count);
  Solution (*next_solution)(PackContext* context, PackBranch* branch);
  // Drops a goal that may have more solutions. Never collects.
  void (*abandon)(PackContext* context, PackBranch* branch);
};

const NativeServices& native_services();

// The entry of every branch that is not native.
Need run_in_emulator(PackContext* context, PackBranch* branch) noexcept;

// Runs the branches of a node through their entries.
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
