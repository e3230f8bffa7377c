// Scores for models.
#pragma once

#include <unordered_map>

#include "runtime/learn/dataset/dataset.hpp"

namespace hotpack::learn {

class Scorer {
 public:
  // `known` has what is true of the examples to come, and `training` is what the models were learnt from.
  Scorer(const Dataset& known, const Dataset& training);

  // With the tree that has made them, they can be ranked together with those of other trees.
  void add(const Predictions& predictions, const Tree* tree = nullptr);
  Score score() const;

 private:
  const Dataset& known_;
  // Of the training classes.
  std::unordered_map<Term, std::size_t> places_;
  double mean_ = 0;
  Score score_;
  double squared_error_ = 0;
  double squared_error_of_mean_ = 0;
  // For two classes: each example's chance of the first, and whether it is of that.
  std::vector<std::pair<double, bool>> ranking_;
};

// The chance that a positive is ranked above a negative, with ties as half. Empty unless there are both.
std::optional<double> area_under_roc(std::vector<std::pair<double, bool>> ranking);

}  // namespace hotpack::learn
