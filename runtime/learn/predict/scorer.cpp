#include "runtime/learn/predict/scorer.hpp"

namespace hotpack::learn {

Scorer::Scorer(const Dataset& known, const Dataset& training)
    : known_(known), mean_(training.leaf_for(training.examples).prediction.as_double().value_or(0)) {
  for (const Term& name : training.target.classes) places_.emplace(name, places_.size());
  score_.confusion.assign(places_.size(), std::vector<std::size_t>(places_.size()));
}

void Scorer::add(const Predictions& predictions, const Tree* tree) {
  const auto chance_of_first = [&](std::size_t at) {
    if (tree == nullptr) return predictions.probabilities[2 * at];
    // Two more examples, mixed as all are, keep a small leaf from looking sure.
    const Tree::Node& root = tree->nodes().front();
    const Tree::Node& leaf = tree->nodes()[predictions.leaves[at]];
    return ratio(static_cast<double>(leaf.counts[0]) + (2 * ratio(root.counts[0], root.examples)),
                 leaf.examples + 2);
  };
  score_.examples += predictions.size();
  for (std::size_t at = 0; at < predictions.size(); ++at) {
    const ExampleNumber example = predictions.examples[at];
    if (known_.is_regression()) {
      squared_error_ +=
          std::pow(predictions.values[at].as_double().value_or(0) - known_.target_of[example], 2);
      squared_error_of_mean_ += std::pow(mean_ - known_.target_of[example], 2);
      continue;
    }
    // An example of a class that the training lacked is simply wrong.
    const auto actual = places_.find(known_.label_of(example));
    if (actual == places_.end()) continue;
    ++score_.confusion[actual->second][places_.at(predictions.values[at])];
    if (places_.size() == 2) ranking_.emplace_back(chance_of_first(at), actual->second == 0);
  }
}

Score Scorer::score() const {
  Score score = score_;
  score.error = std::sqrt(ratio(squared_error_, score.examples));
  score.error_of_mean = std::sqrt(ratio(squared_error_of_mean_, score.examples));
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
