// Learns one rule at a time, and sets aside the positive examples that it covers.
#pragma once

#include "runtime/learn/language/language.hpp"
#include "runtime/learn/rules/rule_task.hpp"

namespace hotpack::learn {

// Under bottom clauses if the modes are Aleph's, and else by a beam.
void learn_by_covering(const RuleTask& task, const Language& language, FoundRules& found);

}  // namespace hotpack::learn
