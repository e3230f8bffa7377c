#include "runtime/learn/predict/votes.hpp"

namespace hotpack::learn {
namespace {

void normalise(std::span<double> odds) {
  const double total = std::accumulate(odds.begin(), odds.end(), 0.0);
  for (double& value : odds) value /= total;
}

// Turns one example's sums over all the trees into its number, or the probabilities of its classes.
void conclude(const Ensemble& ensemble, std::span<double> sums) {
  const std::vector<double>& base = ensemble.base();
  const bool is_forest = ensemble.method() == Method::Forest;
  if (is_forest && !ensemble.is_regression()) {
    std::ranges::transform(sums, base, sums.begin(), std::multiplies<>());
    return normalise(sums);
  }
  if (is_forest) sums[0] = ratio(sums[0], ensemble.trees().size());
  std::ranges::transform(sums, base, sums.begin(), std::plus<>());
  if (!ensemble.is_regression()) apply_softmax(sums);
}

}  // namespace

// The examples of one word go down together, for as long as they agree.
void Votes::add(const Ensemble::Member& tree, std::span<const BitRow> covered, std::size_t block) {
  std::vector<std::pair<std::uint32_t, std::uint64_t>> pending;
  const std::size_t end = std::min((block + 1) * kBlockWords, words_for(examples));
  for (std::size_t word = block * kBlockWords; word < end; ++word) {
    const std::size_t here = std::min(kWordBits, examples - (word * kWordBits));
    for (pending.emplace_back(0, ~std::uint64_t{0} >> (kWordBits - here)); !pending.empty();) {
      auto [place, mask] = pending.back();
      pending.pop_back();
      while (!tree.nodes[place].is_leaf()) {
        const Ensemble::Node node = tree.nodes[place];
        const std::uint64_t yes = mask & covered[node.test][word];
        if (yes != 0 && yes != mask) pending.emplace_back(node.next, mask & ~yes);
        place = yes != 0 ? place + 1 : node.next;
        mask = yes != 0 ? yes : mask;
      }
      const double* const leaf = &tree.values[tree.nodes[place].next];
      for_each_bit({&mask, 1}, [&](std::size_t bit) {
        const std::span<double> sum = of((word * kWordBits) + bit);
        for (std::size_t output = 0; output < outputs; ++output) sum[output] += leaf[output];
      });
    }
  }
}

void apply_softmax(std::span<double> scores) {
  const double largest = std::ranges::max(scores);
  for (double& score : scores) score = std::exp(score - largest);
  normalise(scores);
}

void add_predictions(Evaluator& engine, const Ensemble& ensemble, std::span<const BitRow> covered,
                     std::span<const ExampleNumber> examples, Predictions& predictions) {
  Votes votes(examples.size(), ensemble.outputs());
  engine.for_each(votes.blocks(), [&](std::size_t block) {
    for (const Ensemble::Member& member : ensemble.trees()) votes.add(member, covered, block);
  });
  for (std::size_t at = 0; at < examples.size(); ++at) {
    const std::span<double> outputs = votes.of(at);
    conclude(ensemble, outputs);
    const auto likeliest = std::ranges::max_element(outputs) - outputs.begin();
    predictions.values.push_back(ensemble.is_regression() ? Term::floating(outputs[0])
                                                          : ensemble.target().classes[likeliest]);
  }
  append(predictions.examples, examples);
  if (!ensemble.is_regression()) append(predictions.probabilities, votes.sums);
}

}  // namespace hotpack::learn
