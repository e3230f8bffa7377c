// Scores for models.
#pragma once

#include <unordered_map>

#include "runtime/learn/data/dataset.hpp"

namespace hotpack::learn {

class Scorer {
 public:
  // `known` has what is true of the examples to come, and `training` is what the models were learnt from.
  Scorer(const Dataset& known, const Dataset& training);

  void add(const Predictions& predictions);
  // `leaves` are where the tree sends the examples. Those of several trees may be ranked together.
  void add(const Tree& tree, const ExampleList& examples, std::span<const std::size_t> leaves);
  Score score() const;

 private:
  // `chance` is that of the first class, and counts only if there are two.
  void add_one(ExampleNumber example, const Term& predicted, double chance);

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
