// The parameters of Aleph and BoostSRL, as the loader notes them, in terms of hotpack's settings.
#pragma once

#include "runtime/learn/settings/settings.hpp"

namespace hotpack::learn {

// Replaces those that have a counterpart. The others go, and one warning for each system names those of them
// that would change what it learns. Throws InputError, also for one without which the scores would be untrue.
std::vector<SourceTerm> without_foreign(std::vector<SourceTerm> clauses, Purpose purpose, const Warn& warn);

}  // namespace hotpack::learn
