// What forests and boosting share. The tests come from a lattice that all the trees use, so the engine
// answers each query once. It is first refined level by level, and then in rounds: a rough ensemble shows
// which queries are of use, and those are refined. Invariant: a tree depends on the seed and on its number,
// and never on the thread that grew it.
#pragma once

#include "runtime/learn/learners/learner.hpp"
#include "runtime/learn/learners/tree/grower.hpp"
#include "runtime/learn/refine/lattice.hpp"

namespace hotpack::learn {

// Draws training examples, by their places.
struct Subsampler {
  // A class, or for regression all the examples.
  struct Stratum {
    std::vector<std::uint32_t> examples;
    // How many of them each draw has.
    std::size_t drawn = 0;
    // What the odds of a class that are learnt from draws must be multiplied by. That makes them the odds
    // among all the examples, or under class_weight(balanced) those where all classes are equally common.
    double correction = 1;
  };

  explicit Subsampler(const Problem& problem);
  // The same share of each class; but less of one that outnumbers the others by far, since a tree learns
  // little from its further examples.
  Bits draw(Random& random) const;

  std::size_t size;
  std::vector<Stratum> strata;
};

// The rows of a lattice as it is now, each of which is a test. A language gives far more long queries than
// short ones, and some of those fit any labels. So a test is drawn by how simple it is.
struct TestPool {
  explicit TestPool(const Lattice& lattice);
  std::vector<TestRow> draw(Random& random) const;

  std::vector<BitRow> rows;
  // Of being drawn.
  std::vector<double> chances;
};

// The growing of one ensemble, from the tests that have been found so far.
struct Round {
  // It is given the tree's number, its examples and its tests.
  using GrowOne = std::function<GrownTree(std::size_t, BitRow, std::span<const TestRow>, Random&)>;

  bool is_done() const { return trees.size() == wanted; }
  // Grows up to so many side by side, and returns those.
  std::span<const GrownTree> add_trees(std::size_t at_once, const GrowOne& grow_one);
  std::size_t minimal_cases(std::size_t usual) const;

  const Task& task;
  const Subsampler& examples;
  TestPool tests;
  // A rough one is only to show which tests are of use. The ensemble itself is round 0.
  std::size_t number;
  std::size_t wanted;
  ProgressHandler on_progress;
  // As in Ensemble::Parts.
  std::vector<double> base = {};
  // Their tests are the lattice's rows.
  std::vector<GrownTree> trees = {};
};

// `grow` gives a round its base and its trees.
Model fit_ensemble(const Task& task, Method method, void (*grow)(Round&));

}  // namespace hotpack::learn
