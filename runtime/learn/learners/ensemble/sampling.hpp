// Which examples, and which tests, each tree of an ensemble gets to see.
#pragma once

#include "runtime/learn/learners/tree/grower.hpp"
#include "runtime/learn/refine/lattice.hpp"

namespace hotpack::learn {

// Draws training examples, by their places.
class Subsampler {
 public:
  explicit Subsampler(const Problem& problem);

  // The same share of each class; but less of one that outnumbers the others by far, since a tree learns
  // little from its further examples.
  Bits draw(Random& random) const;
  // How many of a class each draw has.
  std::size_t drawn(std::size_t place) const { return strata_[place].drawn; }
  // What the odds of a class that are learnt from draws must be multiplied by. That makes them the odds among
  // all the examples, or under class_weight(balanced) those where all classes are equally common.
  double correction(std::size_t place) const { return strata_[place].correction; }

 private:
  // A class, or for regression all the examples.
  struct Stratum {
    std::vector<std::uint32_t> examples;
    std::size_t drawn = 0;
    double correction = 1;
  };

  std::size_t size_;
  std::vector<Stratum> strata_;
};

// The rows of a lattice as it is now, each of which is a test. A language gives far more long queries than
// short ones, and some of those fit any labels. So a test is drawn by how simple it is.
class TestPool {
 public:
  explicit TestPool(const Lattice& lattice);

  std::span<const BitRow> rows() const { return rows_; }
  std::vector<TestRow> draw(Random& random) const;

 private:
  std::vector<BitRow> rows_;
  // Of being drawn.
  std::vector<double> chances_;
};

}  // namespace hotpack::learn
