// What forests and boosting share. Their tests come from a pool that all the trees use, so the engine answers
// each once. Invariant: a tree depends on the seed and on its number, and never on the thread that grew it.
#pragma once

#include "runtime/learn/ensembles/sampling.hpp"
#include "runtime/learn/predict/votes.hpp"

namespace hotpack::learn {

struct Round;

// The tests that trees may choose from, and how they turn out on some examples.
class TestPool {
 public:
  explicit TestPool(const Dataset& examples) : data(examples) {}
  virtual ~TestPool() = default;

  virtual std::size_t size() const = 0;
  virtual const Outcomes& outcomes() const = 0;
  // These two draw their own tests, and may be called by several threads.
  virtual GrownTree grow_boosted(const Round& round, const Gradients& gradients, BitRow examples,
                                 Random& random) const = 0;
  virtual GrownTree grow_for_forest(const Round& round, Criterion& criterion, BitRow examples,
                                    Random& random) const = 0;
  // With only the tests that its trees use. `predicted` is what it says of these examples.
  virtual Ensemble assembled(const Round& round, const Votes& predicted) const = 0;

  const Dataset& data;
};

// The growing of one ensemble.
struct Round {
  // It is given the tree's number and its examples.
  using GrowOne = std::function<GrownTree(std::size_t, BitRow, Random&)>;

  void grow();
  bool is_done() const { return trees.size() == wanted; }
  // Grows up to so many side by side, and returns those.
  std::span<const Ensemble::Member> add_trees(std::size_t at_once, const GrowOne& grow_one);
  // Drops the trees after those that predicted the held-out examples best.
  void keep_best();

  // By test.
  std::vector<double> gains() const;
  Voters voters() const { return {method, tests.data.target.classes, trees, base}; }
  // `used` has the pool's tests that have gained anything, in the order wanted. They still lack their goals.
  Ensemble::Parts parts_with(std::span<const std::uint32_t> used) const;

  Evaluator& engine;
  const Settings& settings;
  const TestPool& tests;
  Method method;
  std::uint64_t seed;
  // A rough one is only to show which tests are of use. It learns fast.
  bool is_rough;
  std::size_t wanted;
  // No tree learns from these. Boosting stops once it has long predicted them no better.
  ExampleList held_out = {};
  ProgressHandler on_progress = {};

  Subsampler examples{tests.data, held_out, settings.class_weight};
  // As in Ensemble::Parts, but the tests are the pool's.
  std::vector<double> base = {};
  std::vector<Ensemble::Member> trees = {};
  // By tree and then by node.
  std::vector<std::vector<double>> node_gains = {};
  // Of boosting: the least loss of the held-out examples, and how many trees had that.
  double least_loss = kInfinite;
  std::size_t best_size = SIZE_MAX;
  // And those of the loss at the scores so far.
  std::vector<Derivatives> derivatives = {};
};

// Each gives a round its base and its trees.
void grow_forest(Round& round);
void grow_boosted(Round& round);

Ensemble::Summary summary_of(const Dataset& data, const ExampleList& examples);

}  // namespace hotpack::learn
