// Which examples, and which tests, each tree of an ensemble gets to see.
#pragma once

#include "runtime/learn/trees/grower.hpp"

namespace hotpack::learn {

// Draws training examples, by their places.
struct Subsampler {
  // A class, or for regression all the examples.
  struct Stratum {
    std::vector<std::uint32_t> examples;
    // How many of them each draw has, and about what those weigh.
    std::size_t drawn = 0;
    double weight = 0;
    // What the odds of a class that are learnt from draws must be multiplied by. That makes them the odds
    // among all the examples, or under class_weight(balanced) those where all classes are equally common.
    double correction = 1;
  };

  Subsampler(const Dataset& data, const ExampleList& held_out, ClassWeight class_weight);
  // The same share of each class; but less of one that outnumbers the others by far, since a tree learns
  // little from its further examples.
  Bits draw(Random& random) const;

  std::size_t size;
  std::vector<Stratum> strata;
};

// Tests as rows of bits, each with its chance of being drawn for a tree.
struct TestRows {
  // The chances are in proportion to `preferences`.
  TestRows(std::vector<BitRow> covered, std::vector<double> preferences, std::size_t examples);
  std::vector<TestRow> draw(Random& random) const;

  std::vector<BitRow> rows;
  std::vector<double> chances;
};

}  // namespace hotpack::learn
