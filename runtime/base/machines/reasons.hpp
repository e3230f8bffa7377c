// Says why a machine stopped.
#pragma once

#include <string>

#include "hotpack/coverage.hpp"
#include "wam/engine/machine.hpp"

namespace hotpack::runtime {

Undecided::Cause cause_of_stop(const wam::Machine& machine);
std::string reason_for_stop(const wam::Machine& machine);

// For those who have only the text of a reason, as the public interface gives it.
bool tells_of_spent_budget(std::string_view reason);
bool tells_of_undefined_predicate(std::string_view reason);
bool tells_of_unbound_argument(std::string_view reason);

}  // namespace hotpack::runtime
