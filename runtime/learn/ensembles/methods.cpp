#include "runtime/learn/ensembles/methods.hpp"

#include <algorithm>
#include <cmath>

#include "runtime/learn/ensembles/criteria.hpp"
#include "runtime/learn/models/votes.hpp"

namespace hotpack::learn {
namespace {

using GrowOne = std::function<GrownMember(std::size_t number, const MemberSample&, Random&)>;

// Adds up to `at_once` trees side by side, on the way to `total`. Returns those.
std::span<const GrownMember> add_trees(const Planting& planting, GrownEnsemble& grown, std::size_t at_once,
                                       std::size_t total, const GrowOne& grow_one) {
  const std::size_t first = grown.trees.size();
  std::vector<GrownMember> trees(std::min(at_once, total - first));
  planting.knowledge.for_each(trees.size(), [&](std::size_t place) {
    Random random(mixed(planting.seed, first + place));
    const MemberSample sample{planting.training.draw(random), planting.pool.draw(random)};
    trees[place] = grow_one(first + place, sample, random);
  });
  std::ranges::move(trees, std::back_inserter(grown.trees));
  planting.on_progress(static_cast<double>(grown.trees.size()) / static_cast<double>(total));
  return std::span(grown.trees).subspan(first);
}

std::size_t trees_of(const Planting& planting) {
  constexpr std::size_t kRoughTrees = 64;
  constexpr std::size_t kUsualTrees = 500;
  return planting.is_rough ? kRoughTrees : planting.settings.method.trees.value_or(kUsualTrees);
}

// With more tests than examples, some test fits any small leaf by chance.
std::size_t minimal_cases_of(const Planting& planting, std::size_t usual) {
  constexpr std::size_t kExamplesPerCase = 40;
  constexpr std::size_t kMostCases = 5;
  const std::size_t examples = planting.training.size();
  const bool is_crowded = planting.pool.rows().size() > examples;
  return planting.settings.minimal_cases.value_or(
      is_crowded ? std::clamp(examples / kExamplesPerCase, usual, kMostCases) : usual);
}

// Of the loss at the examples' scores so far.
void find_slopes(const TrainingSet& training, tree::Votes& scores, std::size_t block,
                 std::span<Slope> slopes) {
  constexpr std::size_t kBlock = tree::Votes::kBlockWords * runtime::kWordBits;
  std::vector<double> chances;
  for (std::size_t example = block * kBlock; example < std::min((block + 1) * kBlock, training.size());
       ++example) {
    const std::span<const double> score = scores.of(example);
    if (training.is_regression()) {
      slopes[example] = {training.value_of()[example] - score[0], 1};
      continue;
    }
    chances.assign(score.begin(), score.end());
    tree::apply_softmax(chances);
    for (std::size_t place = 0; place < chances.size(); ++place)
      slopes[(example * chances.size()) + place] = {
          (training.class_of()[example] == place ? 1 : 0) - chances[place],
          chances[place] * (1 - chances[place])};
  }
}

}  // namespace

void grow_forest(const Planting& planting, GrownEnsemble& grown) {
  constexpr std::size_t kAtOnce = 32;
  const TrainingSet& training = planting.training;
  const Settings& settings = planting.settings;
  const std::size_t total = trees_of(planting);

  std::vector<Slope> residuals;
  if (training.is_regression()) grown.base = {training.summary().mean};
  for (const double value : training.value_of()) residuals.push_back({value - grown.base[0], 1});
  for (std::size_t place = grown.base.size(); place < training.outputs(); ++place)
    grown.base.push_back(rounded(training.correction(place, settings.method.balanced)));
  const std::vector<double> n_log_n = ClassCriterion::n_log_n_up_to(training.size());

  const auto tests = static_cast<double>(planting.pool.rows().size());
  const MemberShape shape{minimal_cases_of(planting, 1), settings.max_depth.value_or(Tree::kMaxDepth),
                          static_cast<std::size_t>(std::ceil(std::sqrt(tests)))};
  const auto grow_one = [&](std::size_t /*number*/, const MemberSample& sample, Random& random) {
    if (training.is_regression()) {
      SlopeCriterion criterion(residuals, 1, 0, {});
      return grow_member(planting.pool.rows(), sample, shape, criterion, random);
    }
    ClassCriterion criterion(training.class_of(), training.outputs(), n_log_n);
    return grow_member(planting.pool.rows(), sample, shape, criterion, random);
  };
  while (grown.trees.size() < total) add_trees(planting, grown, kAtOnce, total, grow_one);
}

void grow_boosted(const Planting& planting, GrownEnsemble& grown) {
  // Several trees are fitted to the same slopes, side by side, as long as their steps add up to no more.
  constexpr double kLargestStep = 0.2;
  constexpr double kMostAtOnce = 8;
  constexpr double kRoughRate = 0.1;
  constexpr double kUsualRate = 0.025;
  constexpr std::size_t kUsualDepth = 8;
  // A node tries one in so many of its tree's tests, or a few.
  constexpr std::size_t kTestsPerTry = 5;
  constexpr std::size_t kFewTries = 3;
  const TrainingSet& training = planting.training;
  const Settings& settings = planting.settings;
  const std::size_t outputs = training.outputs();
  const std::size_t total = trees_of(planting);
  const double rate = planting.is_rough ? kRoughRate : settings.method.learning_rate.value_or(kUsualRate);
  const auto at_once = static_cast<std::size_t>(std::clamp(kLargestStep / rate, 1.0, kMostAtOnce));
  // All the scores move, so each takes only a part of the step (Friedman, 2001).
  const double part = outputs == 1 ? 1 : static_cast<double>(outputs - 1) / static_cast<double>(outputs);

  tree::Votes scores(training.size(), outputs);
  for (std::size_t place = 0; place < outputs; ++place) {
    // A class that has no example starts all but impossible.
    const double start = training.is_regression()
                             ? training.summary().mean
                             : std::log(std::max(static_cast<double>(training.drawn(place)), 1e-3));
    for (std::size_t example = 0; example < training.size(); ++example) scores.of(example)[place] = start;
    grown.base.push_back(training.is_regression() ? start
                                                  : rounded(start + std::log(training.correction(
                                                                        place, settings.method.balanced))));
  }

  std::vector<Slope> slopes(training.size() * outputs);
  const auto grow_one = [&](std::size_t number, const MemberSample& sample, Random& random) {
    const MemberShape shape{minimal_cases_of(planting, 2), settings.max_depth.value_or(kUsualDepth),
                            std::max(sample.tests.size() / kTestsPerTry, kFewTries)};
    SlopeCriterion criterion(slopes, outputs, number % outputs, {.damping = 1, .rate = rate * part});
    return grow_member(planting.pool.rows(), sample, shape, criterion, random);
  };
  for (std::span<const GrownMember> added; grown.trees.size() < total;) {
    planting.knowledge.for_each(scores.blocks(), [&](std::size_t block) {
      for (const GrownMember& member : added) scores.add(member.tree, planting.pool.rows(), block);
      find_slopes(training, scores, block, slopes);
    });
    added = add_trees(planting, grown, at_once, total, grow_one);
  }
}

}  // namespace hotpack::learn
