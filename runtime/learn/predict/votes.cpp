#include "runtime/learn/predict/votes.hpp"

namespace hotpack::learn {
namespace {

void normalise(std::span<double> odds) {
  const double total = std::accumulate(odds.begin(), odds.end(), 0.0);
  for (double& value : odds) value /= total;
}

}  // namespace

void RowOutcomes::send_down(const Ensemble::Member& tree, std::size_t block, Visit visit) const {
  send_down_by(tree, block, visit, [&](std::uint32_t node, std::size_t word, std::uint64_t /*asked*/) {
    return rows[tree.nodes[node].test][word];
  });
}

void ColumnOutcomes::send_down(const Ensemble::Member& tree, std::size_t block, Visit visit) const {
  send_down_by(tree, block, visit, [&](std::uint32_t node, std::size_t word, std::uint64_t asked) {
    using enum Ensemble::Cut::Kind;
    const auto [kind, threshold] = tree.cuts.empty() ? Ensemble::Cut() : tree.cuts[node];
    const double least = kind == Above ? std::nextafter(threshold, kInfinite) : -kInfinite;
    const double most = kind == AtMost ? threshold : kInfinite;
    const double* const values = &columns_[tree.nodes[node].test][word * kWordBits];
    std::uint64_t yes = 0;
    for_each_bit({&asked, 1}, [&](std::size_t bit) {
      yes |= (std::uint64_t{values[bit] >= least} & std::uint64_t{values[bit] <= most}) << bit;
    });
    return yes;
  });
}

void Votes::add(const Ensemble::Member& tree, const Outcomes& outcomes, std::size_t block) {
  outcomes.send_down(tree, block, [&](std::uint32_t leaf, std::size_t word, std::uint64_t reaching) {
    const double* const values = &tree.values[leaf];
    for_each_bit({&reaching, 1}, [&](std::size_t bit) {
      const std::span<double> sum = of((word * kWordBits) + bit);
      for (std::size_t output = 0; output < outputs; ++output) sum[output] += values[output];
    });
  });
}

void apply_softmax(std::span<double> scores) {
  const double largest = std::ranges::max(scores);
  for (double& score : scores) score = std::exp(score - largest);
  normalise(scores);
}

void Voters::conclude(std::span<double> sums) const {
  const bool is_forest = method == Method::Forest;
  if (is_forest && !classes.empty()) {
    std::ranges::transform(sums, base, sums.begin(), std::multiplies<>());
    return normalise(sums);
  }
  if (is_forest) sums[0] = ratio(sums[0], trees.size());
  std::ranges::transform(sums, base, sums.begin(), std::plus<>());
  if (!classes.empty()) apply_softmax(sums);
}

Votes Voters::vote(Evaluator& engine, const Outcomes& outcomes) const {
  Votes votes(outcomes.examples, base.size());
  engine.for_each(outcomes.blocks(), [&](std::size_t block) {
    for (const Ensemble::Member& tree : trees) votes.add(tree, outcomes, block);
  });
  for (std::size_t at = 0; at < outcomes.examples; ++at) conclude(votes.of(at));
  return votes;
}

void Voters::add_prediction(ExampleNumber example, std::span<const double> outputs,
                            Predictions& predictions) const {
  predictions.examples.push_back(example);
  if (classes.empty()) return predictions.values.push_back(Term::floating(outputs[0]));
  predictions.values.push_back(classes[index_of(outputs, std::ranges::max(outputs))]);
  append(predictions.probabilities, outputs);
}

}  // namespace hotpack::learn
