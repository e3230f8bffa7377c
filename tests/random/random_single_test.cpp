// Asked one at a time, in any of the ways, random queries must give the answers that they have elsewhere.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include "tests/support/effort.hpp"
#include "tests/support/other_prologs.hpp"

namespace hotpack::tests {
namespace {

char letter_for(Answer answer) { return "01?-"[std::size_t(answer)]; }

// Empty if it stopped.
template <typename Question>
std::optional<bool> decided(Question question) {
  try {
    return question();
  } catch (const Stopped&) {
    return std::nullopt;
  }
}

// `right` has a letter for each example. A single try may pass over an error that Prolog meets.
void check_cover(Engine& engine, const TermSource& query, const std::string& right,
                 const ExampleSet& examples, std::size_t enough) {
  const Coverage coverage = engine.cover_one(query, examples, {.stop_after = enough});
  std::string given;
  std::string wanted;
  for (std::size_t covered = 0; const ExampleNumber example : examples.numbers()) {
    given += letter_for(coverage.answer(0, example));
    const char in_prolog = right[example - 1] == '?' ? given.back() : right[example - 1];
    wanted += enough != 0 && covered == enough ? '-' : in_prolog;
    covered += wanted.back() == '1' ? 1 : 0;
  }
  EXPECT_EQ(given, wanted) << "until " << enough;
}

void check_any(Engine& engine, const TermSource& query, const std::string& right,
               const ExampleSet& examples) {
  const auto has = [&](char letter) {
    return std::ranges::any_of(examples.numbers(),
                               [&](ExampleNumber example) { return right[example - 1] == letter; });
  };
  const std::optional<bool> given = decided([&] { return engine.covers_any(query, examples); });
  if (has('1') || !has('?')) {
    EXPECT_EQ(given, has('1'));
  }
}

Statistics check_each_query(const RandomCase& test, const Lines& right, const Options& options) {
  Engine engine = make_engine(options, test.program_text(), test.example_text());
  std::vector<ExampleSet> sets;
  for (const auto& [first, step] :
       {std::pair(1U, 1U), {2U, 7U}, {static_cast<ExampleNumber>(test.examples / 2), 1U}}) {
    std::vector<ExampleNumber> numbers;
    for (ExampleNumber example = first; example <= test.examples; example += step) numbers.push_back(example);
    sets.emplace_back(numbers);
  }
  for (std::size_t place = 0; place < right.size() && !testing::Test::HasFailure(); ++place) {
    const std::string text = test.query_text(test.queries[place]);
    SCOPED_TRACE(text);
    const Term term = Term::parse(text);
    const TokenList list(term);
    const std::array<TermSource, 3> forms{text, term, list.tokens()};
    for (std::size_t way = 0; way < sets.size(); ++way) {
      check_any(engine, forms[way], right[place], sets[way]);
      check_cover(engine, forms[way], right[place], sets[way], (place + way) % 3);
    }
  }
  return engine.statistics();
}

class RandomSingles : public testing::TestWithParam<Configuration> {
 protected:
  static Options options_for(std::uint32_t seed) {
    Options options = GetParam().options;
    options.optimizations.answer_reuse = seed % 3 != 0;
    options.gc_stress = seed % 4 == 2 ? 7 : 0;
    return options;
  }
  static void expect_plans(std::uint64_t probed, std::uint64_t solved) {
    const Options& options = GetParam().options;
    EXPECT_EQ(probed > 0, options.optimizations.joins && options.plan == Plan::Auto);
    EXPECT_EQ(solved > 0, options.optimizations.joins);
  }
};

TEST_P(RandomSingles, CoverAsInSwiProlog) {
  std::uint64_t probed = 0;
  std::uint64_t solved = 0;
  for (std::uint32_t seed = 1; seed <= repetitions(6) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const RandomCase test =
        seed % 6 == 0 ? random_constraints(seed, 12) : random_joins(seed, seed % 4 == 1 ? 300 : 70);
    const Lines right = ask(OtherProlog::Swi, test);
    ASSERT_EQ(right.size(), test.queries.size());
    const Statistics::Plans plans = check_each_query(test, right, options_for(seed)).plans;
    probed += plans.probed;
    solved += plans.eliminated + plans.searched;
  }
  expect_plans(probed, solved);
}

TEST_P(RandomSingles, HaveSolutionsAsInSwiProlog) {
  std::array<std::size_t, 2> answers{};
  std::uint64_t probed = 0;
  std::uint64_t solved = 0;
  for (std::uint32_t seed = 1; seed <= repetitions(6) && !HasFailure(); ++seed) {
    RandomCase test = random_joins(seed, 70);
    if (test.in_models) continue;
    test.examples = 1;
    for (RandomCase::Query& query : test.queries) query.head = "_";
    const Lines right = ask(OtherProlog::Swi, test);
    ASSERT_EQ(right.size(), test.queries.size());
    Engine engine = make_engine(options_for(seed), test.program_text());
    for (std::size_t place = 0; place < right.size(); ++place) {
      if (right[place] == "?") continue;
      const std::string body = test.queries[place].conjunction();
      EXPECT_EQ(decided([&] { return engine.has_solution(body); }), right[place] == "1")
          << "seed " << seed << ": " << body;
      ++answers.at(right[place] == "1" ? 1 : 0);
    }
    probed += engine.statistics().plans.probed;
    solved += engine.statistics().plans.eliminated + engine.statistics().plans.searched;
  }
  EXPECT_THAT(answers, testing::Each(testing::Gt(20U)));
  expect_plans(probed, solved);
}

INSTANTIATE_TEST_SUITE_P(
    EveryPlan, RandomSingles,
    testing::Values(Configuration{"probes", {}},
                    Configuration{"packs", {.mode = Mode::Lazy, .optimizations = {.joins = false}}},
                    Configuration{"lanes", {.mode = Mode::Lazy, .plan = Plan::Lanes}},
                    Configuration{"native", {.mode = Mode::Native, .plan = Plan::Elimination}}),
    testing::PrintToStringParamName());

}  // namespace
}  // namespace hotpack::tests
