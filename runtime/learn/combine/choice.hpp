// The choice of the best program among the rules of a pool.
#pragma once

#include <functional>

#include "runtime/learn/combine/rule_pool.hpp"

namespace hotpack::learn {

struct Choice {
  // The numbers of the rules.
  std::vector<std::size_t> rules;
  std::size_t size = 0;
  std::size_t errors = 0;
};

struct ChoiceRequest {
  const RulePool& pool;
  // Only a choice that costs less is of use.
  Cost to_beat;
  // In words and bits looked at, so that the result is the same on every machine.
  std::size_t effort;
  // Is given each better choice, as it is found.
  std::function<void(const Choice&)> keep;
  // Is called now and then, and may throw.
  std::function<void()> check;
};

// By branch and bound. Returns whether it has proved that there is no better choice than the last.
bool choose_exactly(const ChoiceRequest& request);

// By a tabu search, for a noisy pool. It proves nothing, but soon finds a choice that is hard to beat.
void choose_by_local_search(const ChoiceRequest& request);

}  // namespace hotpack::learn
