// Which examples, and which tests, each tree of an ensemble gets to see.
#pragma once

#include "runtime/learn/ensembles/member_grower.hpp"
#include "runtime/learn/search/lattice.hpp"

namespace hotpack::learn {

// The training examples, by their places in the list that they are made from.
class TrainingSet {
 public:
  TrainingSet(const Dataset& data, const ExampleList& examples);

  std::size_t size() const { return size_; }
  bool is_regression() const { return class_of_.empty(); }
  std::size_t outputs() const { return strata_.size(); }
  std::span<const std::uint32_t> class_of() const { return class_of_; }
  std::span<const double> value_of() const { return value_of_; }
  Ensemble::Summary summary(BitRow examples) const;
  Ensemble::Summary summary() const { return summary(runtime::first_bits(size_)); }

  // The same share of each class; but less of one that outnumbers the others by far, since a tree learns
  // little from its further examples.
  Bits draw(Random& random) const;
  // How many of a class each draw has.
  std::size_t drawn(std::size_t place) const { return strata_[place].drawn; }
  // What the odds of a class that are learnt from draws must be multiplied by. That makes them the odds among
  // all the examples, or if `balanced`, those where all classes are equally common.
  double correction(std::size_t place, bool balanced) const;

 private:
  // A class, or for regression all the examples.
  struct Stratum {
    std::vector<std::uint32_t> examples;
    std::size_t drawn = 0;
  };

  std::size_t size_;
  std::vector<std::uint32_t> class_of_;
  std::vector<double> value_of_;
  std::vector<Stratum> strata_;
};

// The rows of a lattice as it is now, each of which is a test. A language gives far more long queries than
// short ones, and some of those fit any labels. So a test is drawn by how simple it is.
class TestPool {
 public:
  explicit TestPool(const Lattice& lattice);

  std::span<const BitRow> rows() const { return rows_; }
  std::vector<std::uint32_t> draw(Random& random) const;

 private:
  std::vector<BitRow> rows_;
  // Of being drawn.
  std::vector<double> chances_;
};

}  // namespace hotpack::learn
