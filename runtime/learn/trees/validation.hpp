// Scores for trees, and folds to test them on.
#pragma once

#include "runtime/learn/data/dataset.hpp"

namespace hotpack::learn {

class Scorer {
 public:
  explicit Scorer(const Dataset& data);

  // `leaves` are where the tree sends the examples.
  void add(const Tree& tree, const ExampleList& examples, std::span<const std::size_t> leaves);
  Score score() const;

 private:
  const Dataset& data_;
  Score score_;
  double squared_error_ = 0;
  // For two classes: each example's chance of the first as its leaf estimates it, and whether it is of that.
  std::vector<std::pair<double, bool>> ranking_;
};

// The chance that a positive is ranked above a negative, with ties as half. Empty unless there are both.
std::optional<double> area_under_roc(std::vector<std::pair<double, bool>> ranking);

// Their sizes differ by at most one, and so do their numbers of each class. For regression each has its
// share of low and high values. The same seed gives the same folds on every machine.
std::vector<ExampleList> stratified_folds(const Dataset& data, std::size_t count, std::uint32_t seed);

}  // namespace hotpack::learn
