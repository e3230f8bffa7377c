// Scores for models.
#pragma once

#include "runtime/learn/dataset/dataset.hpp"

namespace hotpack::learn {

// `known` has what is true of the examples, and `training` is what the models were learnt from.
Score score_of(const Predictions& predictions, const Dataset& known, const Dataset& training);
// If a tree has made them, their probabilities become such that they can be ranked with those of other trees.
Predictions smoothed(Predictions predictions, const Model& model);
// The chance that a positive is ranked above a negative, with ties as half. Empty unless there are both.
std::optional<double> area_under_roc(std::vector<std::pair<double, bool>> ranking);

}  // namespace hotpack::learn
