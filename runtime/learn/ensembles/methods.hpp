// The two ways to grow an ensemble from a pool of tests.
// Invariant: a tree depends on the seed and on its number, and never on the thread that grew it.
#pragma once

#include "runtime/learn/ensembles/sampling.hpp"

namespace hotpack::learn {

struct Planting {
  KnowledgeBase& knowledge;
  const Settings& settings;
  const TrainingSet& training;
  const TestPool& pool;
  // Tells this planting's random choices from those of all others.
  std::uint64_t seed;
  // A rough one is only to show which tests are of use, and has few trees.
  bool is_rough;
  ProgressHandler on_progress;
};

struct GrownEnsemble {
  // As in Ensemble::Parts.
  std::vector<double> base;
  std::vector<GrownMember> trees;
};

// After Cancelled, `grown` has the trees so far.

// Breiman's random forest (2001), with the examples of a tree drawn without replacement.
void grow_forest(const Planting& planting, GrownEnsemble& grown);
// Friedman's stochastic gradient boosting (2002), of the squared error or the cross-entropy.
void grow_boosted(const Planting& planting, GrownEnsemble& grown);

}  // namespace hotpack::learn
