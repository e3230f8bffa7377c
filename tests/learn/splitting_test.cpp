// The learner's arithmetic, against figures worked out apart from the code, or taken from tables.
#include <gmock/gmock.h>

#include <numeric>
#include <set>

#include "runtime/learn/dataset/folds.hpp"
#include "runtime/learn/learners/tree/pruning.hpp"
#include "runtime/learn/predict/predict.hpp"
#include "runtime/learn/refine/constants.hpp"
#include "runtime/learn/trees/criteria.hpp"
#include "runtime/learn/trees/grower.hpp"

namespace hotpack::learn {
namespace {

using testing::ElementsAre;

// One example for each letter, whose class that is.
Dataset with_classes(std::string_view letters) {
  Dataset data;
  data.target_of.push_back(0);
  for (char letter = 'a'; letter <= std::ranges::max(letters); ++letter)
    data.target.classes.push_back(Term::atom({letter}));
  for (const char letter : letters) {
    data.examples.push_back(static_cast<ExampleNumber>(data.target_of.size()));
    data.target_of.push_back(letter - 'a');
  }
  return data;
}

Dataset with_values(std::vector<double> values) {
  Dataset data;
  data.examples.resize(values.size());
  std::iota(data.examples.begin(), data.examples.end(), 1);
  values.insert(values.begin(), 0);
  data.target_of = values;
  return data;
}

// `covered` has a 1 for each example that the test covers. 0 if a tree would not take it.
double quality(const Dataset& data, Heuristic heuristic, std::string_view covered) {
  Bits bits(1);
  for (std::size_t at = 0; at < covered.size(); ++at)
    bits[0] |= static_cast<std::uint64_t>(covered[at] == '1') << at;
  const auto first_gain = [&](Criterion&& criterion) {
    return grow_tree({criterion, 2, 1}, first_bits(covered.size()), std::array{TestRow{0, bits}})
        .gains.front();
  };
  if (data.is_regression()) return first_gain(GradientCriterion({derivatives_at(data, 0)}));
  const double gain = first_gain(EntropyCriterion(ClassLabels(data), heuristic));
  return heuristic == Heuristic::Gain ? ratio(gain, covered.size()) : gain;
}

// Quinlan's weather data: 9 days to play and 5 not, so 0.940 bits.
TEST(Splitting, GivesTheTextbookGains) {
  const Dataset weather = with_classes("aaaaaaaaabbbbb");
  // Humidity parts them 3:4 and 6:1, half and half. Wind parts them 6:2 and 3:3, which is 0.985 bits itself.
  EXPECT_NEAR(quality(weather, Heuristic::Gain, "11100000011110"), 0.1518, 1e-4);
  EXPECT_NEAR(quality(weather, Heuristic::GainRatio, "11100000011110"), 0.1518, 1e-4);
  EXPECT_NEAR(quality(weather, Heuristic::Gain, "11111100011000"), 0.0481, 1e-4);
  EXPECT_NEAR(quality(weather, Heuristic::GainRatio, "11111100011000"), 0.0488, 1e-4);
}

TEST(Splitting, TakesAnyNumberOfClasses) {
  // From log2(3) bits to one bit for two thirds of them.
  EXPECT_NEAR(quality(with_classes("aabbcc"), Heuristic::Gain, "110000"), 1.58496 - 0.66667, 1e-4);
  EXPECT_NEAR(quality(with_classes("aabbcc"), Heuristic::GainRatio, "110000"), 1, 1e-9);
}

TEST(Splitting, RefusesWhatGainsNothingOrLeavesTooFew) {
  const Dataset data = with_classes("aaabbbbbb");
  EXPECT_EQ(quality(data, Heuristic::GainRatio, "100110000"), 0);
  EXPECT_EQ(quality(data, Heuristic::GainRatio, "100000000"), 0);
  EXPECT_EQ(quality(data, Heuristic::GainRatio, "011111111"), 0);
  EXPECT_GT(quality(data, Heuristic::GainRatio, "110000000"), 0);
}

TEST(Splitting, ReducesSquaredErrorForRegression) {
  // About their mean the six have 125.5, and each half about its own has 2.
  for (const double offset : {0.0, 1e12}) {
    const Dataset data =
        with_values({offset + 1, offset + 2, offset + 3, offset + 10, offset + 11, offset + 12});
    EXPECT_NEAR(quality(data, Heuristic::GainRatio, "111000"), 121.5, 1e-3);
  }
}

TEST(Splitting, HasTheCriticalValuesOfTheFTable) {
  EXPECT_NEAR(f_test(161.45, 1), 0.05, 1e-4);
  EXPECT_NEAR(f_test(18.513, 2), 0.05, 1e-4);
  EXPECT_NEAR(f_test(6.608, 5), 0.05, 1e-4);
  EXPECT_NEAR(f_test(10.044, 10), 0.01, 1e-4);
  EXPECT_NEAR(f_test(3.920, 120), 0.05, 1e-4);
}

TEST(Thresholds, GoBetweenTheClassesBestFirst) {
  const Dataset data = with_classes("aaaabbba");
  std::vector<Observation> observations;
  for (const ExampleNumber example : data.examples) observations.push_back({10.0 * example, example, 1});
  EXPECT_THAT(discretize(data, Discretization::Entropy, observations, 1), ElementsAre(45));
  EXPECT_THAT(discretize(data, Discretization::Entropy, observations, 9), ElementsAre(45, 75));
  EXPECT_THAT(discretize(data, Discretization::Entropy, {{1, 1, 1}, {1, 5, 1}}, 9), ElementsAre());
  EXPECT_THAT(discretize(data, Discretization::Entropy, {{0.1, 1, 1}, {std::nextafter(0.1, 1), 5, 1}}, 9),
              ElementsAre(0.1));
}

// The rates of the worked example in Quinlan's book on C4.5.
TEST(Pruning, EstimatesAsC45Does) {
  EXPECT_NEAR(estimated_errors(6, 0, 0.25) / 6, 0.206, 5e-4);
  EXPECT_NEAR(estimated_errors(9, 0, 0.25) / 9, 0.143, 5e-4);
  EXPECT_NEAR(estimated_errors(1, 0, 0.25), 0.750, 5e-4);
  EXPECT_NEAR(estimated_errors(16, 1, 0.25) / 16, 0.157, 5e-4);
}

std::size_t nodes_left(Pruning pruning, std::array<std::size_t, 2> yes, std::array<std::size_t, 2> no) {
  const auto leaf = [](std::size_t first, std::size_t second) {
    return Tree::Node{.prediction = Term::atom(first >= second ? "a" : "b"),
                      .examples = first + second,
                      .counts = {first, second}};
  };
  std::vector nodes{leaf(yes[0] + no[0], yes[1] + no[1]), leaf(yes[0], yes[1]), leaf(no[0], no[1])};
  nodes[0].test = {Term::atom("test")};
  nodes[0].yes = 1;
  nodes[0].no = 2;
  Settings settings;
  settings.pruning = pruning;
  return prune(nodes, settings).size();
}

TEST(Pruning, KeepsATestOnlyIfItLowersTheEstimate) {
  // As one leaf 2.51 errors, and as two 1.32 + 0.75.
  EXPECT_EQ(nodes_left(Pruning::C45, {15, 0}, {0, 1}), 3U);
  // As one leaf 6.62 errors, and as two 3.34 + 3.24, which is within the leaf's benefit.
  EXPECT_EQ(nodes_left(Pruning::C45, {4, 2}, {2, 3}), 1U);
  EXPECT_EQ(nodes_left(Pruning::Safe, {4, 2}, {2, 3}), 3U);
  EXPECT_EQ(nodes_left(Pruning::Safe, {9, 0}, {3, 2}), 1U);
  EXPECT_EQ(nodes_left(Pruning::None, {9, 0}, {3, 2}), 3U);
}

TEST(Validation, RanksTiesAsHalf) {
  // Of the four pairs, two are in order, one is tied, and one is reversed.
  EXPECT_EQ(area_under_roc({{0.9, true}, {0.2, true}, {0.2, false}, {0.5, false}}), 0.625);
  EXPECT_EQ(area_under_roc({{0.9, true}}), std::nullopt);
}

TEST(Validation, GivesEachFoldItsShareOfEachClass) {
  const Dataset data = with_classes("abaaabaaabaa");
  std::vector<ExampleList> groups;
  for (const ExampleNumber example : data.examples) groups.push_back({example});
  const auto tests_of = [&](std::uint32_t seed) {
    std::vector<ExampleList> tests;
    for (const Fold& fold : stratified_folds(groups, data, 3, seed)) tests.push_back(fold.test);
    return tests;
  };
  std::multiset<ExampleNumber> all;
  for (const ExampleList& fold : tests_of(7)) {
    EXPECT_THAT(data.leaf_for(fold).counts, ElementsAre(3, 1));
    all.insert(fold.begin(), fold.end());
  }
  EXPECT_EQ(ExampleList(all.begin(), all.end()), data.examples);
  EXPECT_EQ(tests_of(7), tests_of(7));
  EXPECT_NE(tests_of(7), tests_of(8));
}

}  // namespace
}  // namespace hotpack::learn
