// Popper's problem: the smallest program of a bias that covers all positive examples and no negative one; or
// under noise, the one whose size plus errors is least.
#pragma once

#include "runtime/learn/bias/bias.hpp"
#include "runtime/learn/rules/rule_task.hpp"

namespace hotpack::learn {

// If none fits, it gives the one that misses the fewest positive examples and covers no negative one.
void find_smallest_program(const RuleTask& task, Bias& bias, FoundRules& found);

}  // namespace hotpack::learn
