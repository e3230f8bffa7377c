// Grows one tree of an ensemble from rows of bits. It never asks the engine, so each thread can grow its own.
#pragma once

#include "hotpack/ensemble.hpp"
#include "runtime/base/bits/bits.hpp"
#include "runtime/learn/terms/mixing.hpp"

namespace hotpack::learn {

// The same on every machine, which the standard's distributions are not.
class Random {
 public:
  explicit Random(std::uint64_t seed) : seed_(seed) {}

  // `count` is below 2 to the 32nd.
  std::size_t below(std::size_t count) { return (next() * count) >> kBits; }
  bool happens(double chance) { return static_cast<double>(next()) < chance * (std::uint64_t{1} << kBits); }

 private:
  static constexpr int kBits = 32;
  std::uint64_t next() { return mixed(drawn_++, seed_) >> kBits; }

  std::uint64_t seed_;
  std::uint64_t drawn_ = 0;
};

// What a tree is fitted to. It looks at one node at a time.
class NodeCriterion {
 public:
  virtual ~NodeCriterion() = default;

  // Bit N of `node`, and of the tests to come, is for training example `examples[N]`. The row must last.
  // Returns whether a test could gain anything here.
  virtual bool enter(std::span<const std::uint32_t> examples, runtime::BitRow node) = 0;
  // The test covers `covered` of the node's examples, and not all. 0 if it gains nothing.
  virtual double gain(runtime::BitRow test, std::size_t covered) const = 0;
  // Appends what the node says as a leaf.
  virtual void add_leaf(std::vector<double>& values) const = 0;
};

struct MemberShape {
  // In each branch of a test.
  std::size_t minimal_cases;
  std::size_t max_depth;
  // How many tests that split its examples a node draws.
  std::size_t tries;
};

// What one tree gets to see.
struct MemberSample {
  runtime::Bits examples;
  // Places among all the rows.
  std::vector<std::uint32_t> tests;
};

struct GrownMember {
  // Its tests are places among all the rows.
  Ensemble::Member tree;
  // By node.
  std::vector<double> gains;
};

// `rows` has the training examples that each test covers.
GrownMember grow_member(std::span<const runtime::BitRow> rows, const MemberSample& sample,
                        const MemberShape& shape, NodeCriterion& criterion, Random& random);

// To six digits, so that a saved model is short and exact.
double rounded(double value);

}  // namespace hotpack::learn
