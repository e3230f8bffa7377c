#include "runtime/learn/learners/tree/pruning.hpp"

namespace hotpack::learn {
namespace {

// The normal deviate that is exceeded with this chance.
// C4.5 interpolates between these, and so gets 0.69 for 0.25.
double deviate_for(double confidence) {
  constexpr std::array kChances{0.0, 0.001, 0.005, 0.01, 0.05, 0.1, 0.2, 0.4, 1.0};
  constexpr std::array kDeviates{4.0, 3.09, 2.58, 2.33, 1.65, 1.28, 0.84, 0.25, 0.0};
  const auto above =
      static_cast<std::size_t>(std::ranges::lower_bound(kChances, confidence) - kChances.begin());
  return std::lerp(kDeviates[above - 1], kDeviates[above],
                   (confidence - kChances[above - 1]) / (kChances[above] - kChances[above - 1]));
}

// By their weights, if the examples have those.
std::size_t errors_of(const Tree::Node& node) {
  if (node.shares.empty()) return node.examples - std::ranges::max(node.counts);
  return std::lround(static_cast<double>(node.examples) * (1 - std::ranges::max(node.shares)));
}

// Appends the pruned subtree, and returns its estimated errors.
double add_pruned(const std::vector<Tree::Node>& nodes, std::size_t place, const Settings& settings,
                  std::vector<Tree::Node>& kept) {
  // As in C4.5, a leaf wins when it is all but as good.
  constexpr double kBenefitOfLeaf = 0.1;
  const Tree::Node& node = nodes[place];
  const std::size_t here = kept.size();
  kept.push_back(node);
  const double as_leaf = estimated_errors(node.examples, errors_of(node), settings.confidence_level);
  if (node.is_leaf()) return as_leaf;
  kept[here].yes = kept.size();
  double as_subtree = add_pruned(nodes, node.yes, settings, kept);
  kept[here].no = kept.size();
  as_subtree += add_pruned(nodes, node.no, settings, kept);
  const bool changes_nothing =
      kept.size() == here + 3 && kept[here + 1].prediction == kept[here + 2].prediction;
  if (!changes_nothing && (settings.pruning != Pruning::C45 || as_leaf > as_subtree + kBenefitOfLeaf))
    return as_subtree;
  kept.resize(here + 1);
  kept[here] = {
      .prediction = node.prediction, .examples = node.examples, .counts = node.counts, .shares = node.shares};
  return as_leaf;
}

}  // namespace

double estimated_errors(std::size_t examples, std::size_t errors, double confidence) {
  const auto count = static_cast<double>(examples);
  if (errors == 0) return count * (1 - std::pow(confidence, 1 / count));
  // The upper end of Wilson's interval, with a correction for continuity.
  const double wrong = static_cast<double>(errors) + 0.5;
  const double square = std::pow(deviate_for(confidence), 2);
  return count *
         (wrong + (square / 2) + std::sqrt(square * ((wrong * (1 - (wrong / count))) + (square / 4)))) /
         (count + square);
}

std::vector<Tree::Node> prune(const std::vector<Tree::Node>& nodes, const Settings& settings) {
  if (settings.pruning == Pruning::None) return nodes;
  std::vector<Tree::Node> kept;
  add_pruned(nodes, 0, settings, kept);
  return kept;
}

}  // namespace hotpack::learn
