// Learns a forest or boosted trees. The tests come from a lattice that all the trees share, so the engine
// answers each query once. The lattice is first refined level by level, and then in rounds: a rough ensemble
// shows which queries are of use, and those are refined.
#pragma once

#include "runtime/learn/data/time_limit.hpp"
#include "runtime/learn/search/lattice.hpp"

namespace hotpack::learn {

struct EnsembleRequest {
  Method method;
  std::uint64_t seed;
  // As LearnOptions::keeps_partial.
  bool keeps_partial;
  ProgressHandler on_progress;
  // After it, the ensemble is the largest so far.
  TimeLimit& limit;
};

struct LearnedEnsemble {
  Ensemble ensemble;
  // As sum_votes gives them.
  std::vector<double> training_sums;
  bool is_partial;
};

LearnedEnsemble learn_ensemble(KnowledgeBase& knowledge, const Settings& settings, const Dataset& data,
                               Refiner& refiner, const ExampleList& examples, const EnsembleRequest& request,
                               UndecidedTally& undecided);

}  // namespace hotpack::learn
