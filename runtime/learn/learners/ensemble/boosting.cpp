// Gradient boosting: each tree is fitted to the derivatives of the loss at the scores so far.
#include "runtime/learn/learners/ensemble/ensemble.hpp"
#include "runtime/learn/predict/votes.hpp"

namespace hotpack::learn {
namespace {

// Of the loss at the scores so far, for a block of the examples.
void find_derivatives(const Dataset& data, Votes& scores, std::size_t block,
                      std::span<Derivatives> derivatives) {
  constexpr std::size_t kBlock = Votes::kBlockWords * kWordBits;
  std::vector<double> chances;
  for (std::size_t at = block * kBlock; at < std::min((block + 1) * kBlock, data.examples.size()); ++at) {
    const std::span<const double> score = scores.of(at);
    if (data.is_regression()) {
      derivatives[at] = {score[0] - data.target_of[data.examples[at]], 1};
      continue;
    }
    chances.assign(score.begin(), score.end());
    apply_softmax(chances);
    for (std::size_t place = 0; const double chance : chances) {
      const double actual = data.class_of(data.examples[at]) == place ? 1 : 0;
      derivatives[(at * chances.size()) + place++] = {chance - actual, chance * (1 - chance)};
    }
  }
}

// Gives the round its base, and returns the scores that the examples start with.
Votes first_scores(Round& round) {
  const Dataset& data = round.task.data;
  Votes scores(data.examples.size(), std::max<std::size_t>(data.target.classes.size(), 1));
  for (std::size_t place = 0; place < scores.outputs; ++place) {
    const Subsampler::Stratum& stratum = round.examples.strata[place];
    // A class that has no example starts all but impossible.
    const double start = data.is_regression() ? data.mean() : std::log(std::fmax(stratum.drawn, 1e-3));
    for (std::size_t at = 0; at < scores.examples; ++at) scores.of(at)[place] = start;
    round.base.push_back(data.is_regression() ? start : rounded(start + std::log(stratum.correction)));
  }
  return scores;
}

void grow_boosted(Round& round) {
  // Several trees are fitted to the same gradients, side by side, as long as their steps add up to no more.
  constexpr double kLargestStep = 0.2;
  constexpr double kMostAtOnce = 8;
  constexpr double kRoughRate = 0.1;
  constexpr std::size_t kUsualDepth = 8;
  // A node tries one in so many of its tree's tests, or a few.
  constexpr std::size_t kTestsPerTry = 5;
  constexpr std::size_t kFewTries = 3;
  const Task& task = round.task;
  Votes scores = first_scores(round);
  const std::size_t outputs = scores.outputs;
  const double rate = round.number > 0 ? kRoughRate : task.settings.learning_rate;
  // All the scores move, so each takes only a part of the step (Friedman, 2001).
  const double part = outputs == 1 ? 1 : ratio(outputs - 1, outputs);
  std::vector<Derivatives> derivatives(scores.sums.size());
  const auto grow_one = [&](std::size_t number, BitRow examples, std::span<const TestRow> tests,
                            Random& random) {
    GradientCriterion criterion(
        derivatives,
        {.outputs = outputs, .leading = number % outputs, .regularisation = 1, .learning_rate = rate * part});
    return grow_tree({criterion, round.minimal_cases(2), task.settings.max_depth.value_or(kUsualDepth),
                      nullptr, &random, std::max(tests.size() / kTestsPerTry, kFewTries)},
                     examples, tests);
  };
  for (std::span<const GrownTree> added; !round.is_done();) {
    task.engine.for_each(scores.blocks(), [&](std::size_t block) {
      for (const GrownTree& member : added) scores.add(member.tree, round.tests.rows, block);
      find_derivatives(task.data, scores, block, derivatives);
    });
    added = round.add_trees(static_cast<std::size_t>(std::clamp(kLargestStep / rate, 1.0, kMostAtOnce)),
                            grow_one);
  }
}

}  // namespace

Model fit_boosted(const Task& task) { return fit_ensemble(task, Method::Boost, grow_boosted); }

}  // namespace hotpack::learn
