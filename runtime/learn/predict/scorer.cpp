// Scores predictions against what is known.
#include "runtime/learn/predict/predict.hpp"

namespace hotpack::learn {
namespace {

Score regression_score(const Predictions& predictions, const Dataset& known, const Dataset& training) {
  const double mean = training.mean();
  const double median = training.median();
  Score score{.examples = predictions.size()};
  for (std::size_t at = 0; at < predictions.size(); ++at) {
    const double actual = known.target_of[predictions.examples[at]];
    const double miss = predictions.values[at].as_double().value_or(0) - actual;
    score.error += std::pow(miss, 2);
    score.error_of_mean += std::pow(mean - actual, 2);
    score.absolute_error += ratio(std::abs(miss), score.examples);
    score.absolute_error_of_median += ratio(std::abs(median - actual), score.examples);
  }
  score.error = std::sqrt(ratio(score.error, score.examples));
  score.error_of_mean = std::sqrt(ratio(score.error_of_mean, score.examples));
  return score;
}

// How many of a node's examples are of a class, or would be by their weights.
double amount_of(const Tree::Node& node, std::size_t place) {
  if (node.shares.empty()) return static_cast<double>(node.counts[place]);
  return node.shares[place] * static_cast<double>(node.examples);
}

}  // namespace

Score score_of(const Predictions& predictions, const Dataset& known, const Dataset& training) {
  if (known.is_regression()) return regression_score(predictions, known, training);
  std::unordered_map<Term, std::size_t> places;
  for (const Term& name : training.target.classes) places.emplace(name, places.size());
  Score score{.examples = predictions.size()};
  score.confusion.assign(places.size(), std::vector<std::size_t>(places.size()));
  std::vector<std::pair<double, bool>> ranking;
  for (std::size_t at = 0; at < predictions.size(); ++at) {
    // An example of a class that the training lacked is simply wrong.
    const auto actual = places.find(known.label_of(predictions.examples[at]));
    if (actual == places.end()) continue;
    ++score.confusion[actual->second][places.at(predictions.values[at])];
    if (places.size() == 2) ranking.emplace_back(predictions.probabilities[2 * at], actual->second == 0);
  }
  for (std::size_t actual = 0; const std::vector<std::size_t>& row : score.confusion) {
    score.correct += row[actual++];
    score.majority = std::max(score.majority, std::reduce(row.begin(), row.end()));
  }
  score.area_under_roc = area_under_roc(std::move(ranking));
  return score;
}

Predictions smoothed(Predictions predictions, const Model& model) {
  if (model.tree() == nullptr) return predictions;
  const std::vector<Tree::Node>& nodes = model.tree()->nodes();
  const std::size_t classes = model.target().classes.size();
  for (std::size_t at = 0; at < predictions.probabilities.size(); ++at) {
    // Two more examples, mixed as all are, keep a small leaf from looking sure.
    const Tree::Node& leaf = nodes[predictions.leaves[at / classes]];
    const double more = 2 * amount_of(nodes[0], at % classes) / static_cast<double>(nodes[0].examples);
    predictions.probabilities[at] = ratio(amount_of(leaf, at % classes) + more, leaf.examples + 2);
  }
  return predictions;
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
