// What a search for the rules of one class is given, and what it gives.
#pragma once

#include "runtime/learn/learners/learner.hpp"
#include "runtime/learn/predict/predict.hpp"

namespace hotpack::learn {

struct RuleTask : Task {
  ExampleList positives;
  ExampleList negatives;
};

// A search keeps this up to date as it goes, since an exception may end it at any time.
struct FoundRules {
  // They have only their heads and goals.
  Rules rules = {};
  // The examples that they get wrong, as the search saw it.
  std::size_t errors = 0;
  bool is_optimal = false;
};

// Sequential covering. It finds each rule under bottom clauses if the modes are Aleph's, and else by a beam.
void learn_by_covering(const RuleTask& task, FoundRules& found);

// Popper's problem: the smallest program that covers all positive examples and no negative one, or if there
// is none, the one that misses fewest. Under noise, the one whose size plus errors is least.
void find_optimal_program(const RuleTask& task, FoundRules& found);

}  // namespace hotpack::learn
