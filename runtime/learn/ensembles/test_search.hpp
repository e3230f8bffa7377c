// The search for an ensemble's tests. A rough ensemble shows which of those so far are of use, and those are
// refined. How far it gets depends on the data and on its settings, and on time only under a limit.
#pragma once

#include "runtime/learn/bias/bias.hpp"
#include "runtime/learn/ensembles/round.hpp"
#include "runtime/learn/evaluate/progress.hpp"

namespace hotpack::learn {

// Its data has only the examples whose labels it may see.
struct SearchTask : Problem {
  // Those and the held-out ones.
  const Dataset& all;
  const Bias& bias;
  Method method;
  std::uint64_t seed;
  Progress& progress;
  // Whether it is an error if the bias gives no test.
  bool needs_tests;
};

class TestSearch {
 public:
  // Of an ensemble's time, it takes about this share.
  static constexpr double kShareOfTime = 0.6;
  static constexpr std::size_t kRoughTrees = 64;

  virtual ~TestSearch() = default;
  // These two may throw Cancelled. The pool is on all the task's examples, and refers to the search.
  virtual void run() = 0;
  virtual std::unique_ptr<TestPool> final_tests() = 0;
  // For a search that has been cut short. It asks nothing of the engine, and is null if there is no test.
  virtual std::unique_ptr<TestPool> tests_so_far() = 0;
};

// For queries that hold or not, by the modes of the bias. The task must outlive it.
std::unique_ptr<TestSearch> lattice_search(const SearchTask& task);

}  // namespace hotpack::learn
