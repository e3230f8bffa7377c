#include "runtime/learn/apply/validation.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "runtime/learn/data/impurity.hpp"

namespace hotpack::learn {

Scorer::Scorer(const Dataset& known, const Dataset& training) : known_(known) {
  for (const Term& name : training.target.classes) places_.emplace(name, places_.size());
  score_.confusion.assign(places_.size(), std::vector<std::size_t>(places_.size()));
  if (training.is_regression())
    mean_ = leaf_for(training, training.examples).prediction.as_double().value_or(0);
}

void Scorer::add_one(ExampleNumber example, const Term& predicted, double chance) {
  ++score_.examples;
  if (known_.is_regression()) {
    squared_error_ += std::pow(predicted.as_double().value_or(0) - known_.value_of[example], 2);
    squared_error_of_mean_ += std::pow(mean_ - known_.value_of[example], 2);
    return;
  }
  // An example of a class that the training lacked is simply wrong.
  const auto actual = places_.find(known_.target.classes[known_.class_of[example]]);
  if (actual == places_.end()) return;
  ++score_.confusion[actual->second][places_.at(predicted)];
  if (places_.size() == 2) ranking_.emplace_back(chance, actual->second == 0);
}

void Scorer::add(const Predictions& predictions) {
  for (std::size_t at = 0; at < predictions.examples.size(); ++at)
    add_one(predictions.examples[at], predictions.values[at],
            places_.empty() ? 0 : predictions.probabilities[at * places_.size()]);
}

void Scorer::add(const Tree& tree, const ExampleList& examples, std::span<const std::size_t> leaves) {
  const auto chance_in = [&](const Tree::Node& leaf) {
    // Two more examples, mixed as all are, keep a small leaf from looking sure.
    const Tree::Node& root = tree.nodes().front();
    const double prior = static_cast<double>(root.counts[0]) / static_cast<double>(root.examples);
    return (static_cast<double>(leaf.counts[0]) + (2 * prior)) / static_cast<double>(leaf.examples + 2);
  };
  for (std::size_t at = 0; at < examples.size(); ++at) {
    const Tree::Node& leaf = tree.nodes()[leaves[at]];
    add_one(examples[at], leaf.prediction, places_.empty() ? 0 : chance_in(leaf));
  }
}

Score Scorer::score() const {
  Score score = score_;
  score.error = std::sqrt(squared_error_ / static_cast<double>(score.examples));
  score.error_of_mean = std::sqrt(squared_error_of_mean_ / static_cast<double>(score.examples));
  for (std::size_t actual = 0; actual < score.confusion.size(); ++actual) {
    const std::vector<std::size_t>& row = score.confusion[actual];
    score.correct += row[actual];
    score.majority = std::max(score.majority, std::reduce(row.begin(), row.end()));
  }
  score.area_under_roc = area_under_roc(ranking_);
  return score;
}

std::optional<double> area_under_roc(std::vector<std::pair<double, bool>> ranking) {
  std::ranges::sort(ranking);
  double positives = 0;
  double negatives = 0;
  double won = 0;
  for (auto tie = ranking.begin(); tie != ranking.end();) {
    double tied_positives = 0;
    double tied_negatives = 0;
    for (const double rank = tie->first; tie != ranking.end() && tie->first == rank; ++tie)
      ++(tie->second ? tied_positives : tied_negatives);
    won += tied_positives * (negatives + (tied_negatives / 2));
    positives += tied_positives;
    negatives += tied_negatives;
  }
  return positives > 0 && negatives > 0 ? std::optional(won / (positives * negatives)) : std::nullopt;
}

}  // namespace hotpack::learn
