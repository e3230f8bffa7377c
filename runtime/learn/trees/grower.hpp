// Grows a tree from rows of bits, for TILDE, forests and boosting alike.
#pragma once

#include "runtime/learn/trees/criteria.hpp"

namespace hotpack::learn {

struct TestRow {
  std::uint32_t test;
  // The examples that it covers.
  BitRow bits;
};

// Gives each node tests of its own, as TILDE's refinements are.
class NodeTests {
 public:
  virtual ~NodeTests() = default;
  // `above` is the last test on the way that holds, as keep() has numbered it, or 0. The rows have a bit for
  // each of the node's training examples, which go by their places. They last until the next call.
  virtual std::vector<TestRow> tests_for(std::uint32_t above, std::span<const std::uint32_t> examples) = 0;
  // Returns its number in the tree.
  virtual std::uint32_t keep(const TestRow& chosen) = 0;
  virtual void note_leaf(std::size_t examples) = 0;
};

struct GrownTree {
  Ensemble::Member tree;
  // By node.
  std::vector<double> gains;
};

struct Growth {
  Criterion& criterion;
  // In each branch of a test.
  std::size_t minimal_cases;
  std::size_t max_depth;
  // A node either has tests of its own and tries them all, or draws some of the tree's: so many that split
  // it. The second way never asks the engine, so each thread can grow its own tree.
  NodeTests* own_tests = nullptr;
  Random* random = nullptr;
  std::size_t tries = SIZE_MAX;
};

// The fewest examples that a branch should have. Among so many thresholds, some fit any smaller one by
// chance.
inline std::size_t cases_for_features(std::size_t examples) {
  constexpr std::size_t kExamplesPerCase = 100;
  constexpr std::size_t kMostCases = 20;
  return std::clamp<std::size_t>(examples / kExamplesPerCase, 2, kMostCases);
}

// `examples` and the rows of the tree's tests have a bit for each training example.
GrownTree grow_tree(const Growth& growth, BitRow examples, std::span<const TestRow> tests = {});

}  // namespace hotpack::learn
