// The C++ side of native code: the services that it calls, and its way back into bytecode.
#pragma once

#include "wam/engine/machine.hpp"

namespace hotpack::wam {

PackServices pack_services();
RuleServices rule_services();

// Before the machine runs any native code.
inline void install_native_services(Machine& machine) {
  machine.for_packs = pack_services();
  machine.for_rules = rule_services();
}

// The entry of every branch that is not native.
ConflictSet run_in_emulator(PackContext* context, PackBranch* branch) noexcept;

}  // namespace hotpack::wam
