// Learning forests and boosted trees.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include <algorithm>
#include <numeric>
#include <random>

#include "tests/support/trains.hpp"

namespace hotpack::tests {
namespace {

using testing::HasSubstr;

std::vector<ExampleNumber> numbers_between(ExampleNumber first, ExampleNumber last) {
  std::vector<ExampleNumber> numbers(last - first + 1);
  std::iota(numbers.begin(), numbers.end(), first);
  return numbers;
}

class Ensembles : public testing::TestWithParam<Method> {
 protected:
  // Small, so that the sanitizers are quick.
  static LearnOptions options(const std::string& settings = "") {
    return {.settings = "trees(120). max_queries(4000). " + settings, .method = GetParam()};
  }
};

INSTANTIATE_TEST_SUITE_P(Methods, Ensembles, testing::Values(Method::Forest, Method::Boost),
                         [](const auto& tried) {
                           return kMethodNames[static_cast<std::size_t>(tried.param)];
                         });

TEST_P(Ensembles, FindAConceptOfThreeClassesAndNameItsTests) {
  LearnOptions wanted = options();
  wanted.folds = 3;
  const Learned learned = with_trains({}, 300, 0).learn(wanted);
  EXPECT_GE(learned.cross_validation.value_or(Score()).correct, 297U);
  const Model model = learned.model();
  ASSERT_NE(model.ensemble(), nullptr);
  const Ensemble& ensemble = *model.ensemble();
  EXPECT_EQ(ensemble.trees().size(), 120U);
  const Ensemble::Test& first = ensemble.tests()[ensemble.most_important(1).at(0)];
  EXPECT_TRUE(subsumes("?- car(T, C), shape(C, oval), long(C)", Term::conjunction(first.goals)));
  EXPECT_EQ(first.goals.size(), 3U);
  EXPECT_EQ(std::ranges::max(first.covered.counts), first.covered.examples);
  double total = 0;
  for (const Ensemble::Test& test : ensemble.tests()) total += test.importance;
  EXPECT_NEAR(total, 1, 1e-4);
}

TEST_P(Ensembles, DependOnTheSeedAndNotOnModeOrThreads) {
  // Enough examples for several blocks of votes.
  const auto program = [](const Options& how, std::uint32_t seed) {
    LearnOptions wanted = options("trees(20). max_queries(300).");
    wanted.seed = seed;
    return with_trains(how, 2200, 8).learn(wanted).model().program();
  };
  const std::string expected = program({.mode = Mode::Meta, .threads = 1}, 1);
  EXPECT_EQ(program({.threads = 2}, 1), expected);
  EXPECT_EQ(program({.mode = Mode::Native, .threads = 5}, 1), expected);
  EXPECT_EQ(program({.mode = Mode::Lazy, .threads = 3, .gc_stress = 500}, 1), expected);
  EXPECT_NE(program({}, 2), expected);
}

TEST_P(Ensembles, ScoreTheirTrainingAsPredictingDoes) {
  Engine engine = with_trains({}, 400, 5);
  const Learned learned = engine.learn(options());
  const Predictions predictions = engine.predict(learned.model());
  std::size_t correct = 0;
  for (std::size_t at = 0; at < 400; ++at)
    correct += engine.example(predictions.examples[at])[1] == predictions.values[at] ? 1 : 0;
  EXPECT_EQ(correct, learned.training.correct);
  // In any order, and twice.
  const std::vector<double> some =
      engine.predict(learned.model(), std::vector<ExampleNumber>{9, 2, 9}).probabilities;
  ASSERT_EQ(some.size(), 9U);
  EXPECT_EQ(some[0], predictions.probabilities[24]);
  EXPECT_EQ(some[4], predictions.probabilities[4]);
  EXPECT_EQ(some[8], predictions.probabilities[26]);
}

TEST_P(Ensembles, LearnNothingFromShuffledLabels) {
  Engine engine = with_trains({}, 1500, 0);
  LearnOptions wanted = options();
  std::vector<Term>& targets = wanted.targets.emplace();
  for (ExampleNumber example = 1; example <= 1500; ++example)
    targets.push_back(Term::integer(engine.example(example)[1].is("east", 0) ? 1 : 0));
  wanted.folds = 3;
  const auto area = [&] {
    return engine.learn(wanted).cross_validation.value_or(Score()).area_under_roc.value_or(0);
  };
  EXPECT_GT(area(), 0.99);
  std::mt19937 random(3);
  for (std::size_t left = targets.size(); left > 1; --left)
    std::swap(targets[left - 1], targets[random() % left]);
  EXPECT_NEAR(area(), 0.5, 0.05);
}

TEST_P(Ensembles, PredictNumbersHoweverFarFromZero) {
  std::string facts;
  for (int key = 0; key < 300; ++key) {
    const bool is_even = key % 2 == 0;
    const bool is_third = key % 3 == 0;
    facts += fmt::format("mod(k{0}, 2, {1}). mod(k{0}, 3, {2}). value(k{0}, {3}).\n", key, key % 2, key % 3,
                         1'000'000'000 + (is_even ? 4 : 0) + (is_even && is_third ? 8 : 0));
  }
  Engine engine = make_engine({}, facts);
  engine.load_text("predict(value(+key, -number)). tilde_mode(regression). rmode(mod(+K, #, #)).", "v.s");
  LearnOptions wanted = options("for_method(boost, learning_rate(0.1)).");
  wanted.test_examples = numbers_between(201, 300);
  const Score score = engine.learn(wanted).test.value_or(Score());
  EXPECT_EQ(score.examples, 100U);
  EXPECT_NEAR(score.error_of_mean, 4.2, 0.1);
  EXPECT_LT(score.error, 0.1);
}

TEST_P(Ensembles, KeepTheOddsOfARareClassUnlessAskedToBalance) {
  // One in ten of the marked is rare, and one in a hundred of the others.
  std::string facts;
  std::string examples;
  for (int key = 0; key < 10'000; ++key) {
    const bool is_marked = key < 1000;
    if (is_marked) facts += fmt::format("marked({}).", key) + '\n';
    examples += fmt::format("{}(e({})).\n", key % (is_marked ? 10 : 100) == 0 ? "pos" : "neg", key);
  }
  Engine engine = make_engine({}, facts, examples);
  const auto chances = [&](const std::string& weights) {
    const Model model =
        engine.learn(options("rmode(marked(+K)). for_method(boost, learning_rate(0.1)). " + weights)).model();
    const std::vector<double> both =
        engine.predict(model, std::vector<ExampleNumber>{1, 10'000}).probabilities;
    return std::pair(both[1], both[3]);
  };
  EXPECT_THAT(chances(""), testing::Pair(testing::DoubleNear(0.1, 0.01), testing::DoubleNear(0.01, 0.001)));
  // The marked are 100 of the 190 rare, and 900 of the 9,810 others.
  EXPECT_THAT(chances("class_weight(balanced)."),
              testing::Pair(testing::DoubleNear(0.852, 0.02), testing::DoubleNear(0.343, 0.02)));
}

TEST_P(Ensembles, CompareWhatOnlyAComparisonLinks) {
  std::string facts;
  std::string examples;
  for (int one = 0; one < 12; ++one) {
    facts += fmt::format("age(p{0}, {0}).\n", one);
    for (int other = 0; other < 12; ++other)
      examples += fmt::format("{}(older(p{}, p{})).\n", one > other ? "pos" : "neg", one, other);
  }
  const Learned learned = make_engine({}, facts, examples)
                              .learn(options("modeh(1, older(+person, +person)). typed_language(yes). "
                                             "type(age(person, years)). type(years < years). "
                                             "rmode(age(+P, -Y)). rmode(+X < +Y)."));
  EXPECT_EQ(learned.training.correct, 144U);
}

TEST_P(Ensembles, KeepWhatTheyHaveWhenCancelled) {
  for (const double when : {0.05, 0.4, 0.7, 1.0}) {
    Engine engine = with_trains({}, 300, 0);
    LearnOptions wanted = options("trees(400).");
    double last = 0;
    bool has_cancelled = false;
    wanted.on_progress = [&](double done) {
      EXPECT_GE(done, std::exchange(last, done));
      if (done >= when && !std::exchange(has_cancelled, true)) engine.cancel();
    };
    EXPECT_THROW(engine.learn(wanted), Cancelled) << when;
    last = 0;
    has_cancelled = false;
    wanted.keeps_partial = true;
    const Learned learned = engine.learn(wanted);
    EXPECT_TRUE(learned.is_partial) << when;
    EXPECT_GT(learned.training.correct, learned.training.majority) << when;
    EXPECT_EQ(learned.model().ensemble()->trees().size() == 400, when == 1.0);
    EXPECT_THAT(learned.json(), HasSubstr(R"("interrupted": true)"));
  }
}

TEST_P(Ensembles, NameTheSettingsThatAreNotTheirs) {
  Engine engine = with_trains({}, 50, 0);
  Lines warnings;
  engine.on_warning([&](const std::string& message) { warnings.push_back(message); });
  const Learned learned =
      engine.learn(options("odd(_) :- fail. for_method(tree, rmode(odd(+T))). pruning(safe). "
                           "for_method(tree, ftest(0.1)). for_method([forest, boost], trees(7))."));
  EXPECT_EQ(learned.model().ensemble()->trees().size(), 7U);
  EXPECT_THAT(warnings, testing::ElementsAre(HasSubstr("the setting pruning(safe) is not for the method")));
  for (const char* wrong :
       {"trees(0).", "class_weight(even).", "for_method(bush, trees(1)).", "max_length(x)."})
    EXPECT_THROW(engine.learn(options(wrong)), InputError) << wrong;
}

TEST(TestExamples, TakeNoPartInLearning) {
  for (const Method method : {Method::Tree, Method::Forest, Method::Boost}) {
    Engine engine = with_trains({}, 300, 6);
    const std::string settings =
        "for_method([forest, boost], trees(30)). for_method([forest, boost], max_queries(500)).";
    const Learned tested =
        engine.learn({.settings = settings, .method = method, .test_examples = numbers_between(201, 300)});
    const Learned alone =
        engine.learn({.settings = settings, .examples = numbers_between(1, 200), .method = method});
    EXPECT_EQ(tested.model().program(), alone.model().program());
    std::size_t correct = 0;
    const Predictions predictions = engine.predict(alone.model(), numbers_between(201, 300));
    for (std::size_t at = 0; at < 100; ++at)
      correct += engine.example(predictions.examples[at])[1] == predictions.values[at] ? 1 : 0;
    EXPECT_EQ(tested.test.value_or(Score()).correct, correct);
  }
}

}  // namespace
}  // namespace hotpack::tests
