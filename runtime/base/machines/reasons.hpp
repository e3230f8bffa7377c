// Says why a machine stopped.
#pragma once

#include <string>

#include "hotpack/coverage.hpp"
#include "wam/engine/machine.hpp"

namespace hotpack::runtime {

Undecided::Cause cause_of_stop(const wam::Machine& machine);
std::string reason_for_stop(const wam::Machine& machine);

}  // namespace hotpack::runtime
