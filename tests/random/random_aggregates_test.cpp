// Random aggregates must have SWI-Prolog's values, in `values` and in `cover`.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include "tests/support/effort.hpp"
#include "tests/support/other_prologs.hpp"

namespace hotpack::tests {
namespace {

// Only a float may differ, by what another order of summing can do to these data.
bool is_same_value(const std::string& ours, const std::string& theirs) {
  if (ours.empty() || theirs.empty()) return ours == theirs;
  const Term one = Term::parse(ours);
  const Term other = Term::parse(theirs);
  if (one.kind() != Term::Kind::Float || other.kind() != Term::Kind::Float) return one == other;
  const double right = other.as_double().value_or(0);
  return std::abs(one.as_double().value_or(0) - right) <= 1e-9 * std::max(std::abs(right), 1.0);
}

std::string first_wrong_value(const RandomCase& test, const Options& options, Statistics& figures) {
  const Lines right = ask_for_values(test);
  if (right.size() != test.queries.size() * test.examples) return "SWI-Prolog did not finish";
  Engine engine = make_engine(options, test.program_text(), test.example_text());
  Batch asking = engine.batch();
  asking.add(test.query_text());
  Batch covering = engine.batch();
  for (const RandomCase::Query& query : test.queries)
    covering.add(test.query_text({"e(K, At)", query.goals}));
  const Values values = engine.values(asking);
  const Coverage coverage = engine.cover(covering);
  figures = engine.statistics();
  for (std::size_t cell = 0; cell < right.size(); ++cell) {
    const std::size_t query = cell / test.examples;
    const std::size_t row = cell % test.examples;
    const std::string value = values.is_undecided(row, query) ? "?" : values.text(row, query);
    const Answer wanted = right[cell] == "?"    ? Answer::Undecided
                          : right[cell].empty() ? Answer::NotCovered
                                                : Answer::Covered;
    // A single try may pass over an error that Prolog meets, but never inside an aggregate.
    if (wanted == Answer::Undecided && asking.text(query).find("aggregate_all") == std::string::npos)
      continue;
    if (!is_same_value(value, right[cell]))
      return fmt::format("{} gives `{}` on {}, not `{}`", asking.text(query), value, test.terms[row],
                         right[cell]);
    if (coverage.answer(query, ExampleNumber(row + 1)) != wanted)
      return fmt::format("{} has the wrong answer on {}", covering.text(query), test.terms[row]);
  }
  return {};
}

class RandomAggregates : public testing::TestWithParam<Configuration> {
 protected:
  static Statistics check(const RandomCase& test, const Options& options) {
    Statistics figures;
    const auto fails = [&](const RandomCase& part) {
      return !first_wrong_value(part, options, figures).empty();
    };
    if (fails(test)) {
      const RandomCase small = repetitions(1) == 1 ? test : shrink(test, fails);
      ADD_FAILURE() << first_wrong_value(small, options, figures) << '\n'
                    << (repetitions(1) == 1 ? "" : small.program_text());
    }
    return figures;
  }
  static bool folds() { return GetParam().options.mode >= Mode::Lazy; }
};

TEST_P(RandomAggregates, AgreeWithSwiProlog) {
  const Mode mode = GetParam().options.mode;
  const std::uint32_t seeds = repetitions(mode == Mode::Lazy ? usual_or_brief(12, 4) : 3);
  std::uint64_t collections = 0;
  Statistics::Folds all;
  for (std::uint32_t seed = 1; seed <= seeds && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Options options = GetParam().options;
    options.threads = 1 + (seed % 2);
    options.gc_stress = seed % 3 == 2 ? 5 : 0;
    const Statistics figures = check(random_aggregates(seed, 24), options);
    collections += figures.gc.collections;
    EXPECT_EQ(figures.folds.queries > 40, folds());
    all = {all.queries + figures.folds.queries, all.irregular + figures.folds.irregular};
    if (mode == Mode::Native) {
      EXPECT_GT(figures.inferences.native, 0U);
      EXPECT_EQ(figures.native.fallbacks, 0U);
      EXPECT_EQ(figures.gc.native_pointers_rewritten > 0, options.gc_stress > 0);
    }
  }
  EXPECT_GT(collections, 0U);
  // Right answers alone would hide folds that leave everything to Prolog.
  EXPECT_LE(all.irregular, all.queries * 24 / 3);
}

// With so many, tests of existence are folded too, and a key's examples are shared among the workers.
TEST_P(RandomAggregates, AgreeOnManyExamplesOfALongPast) {
  for (std::uint32_t seed = 1; seed <= repetitions(1) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    RandomCase test = random_aggregates(seed + 100, folds() ? 600 : 20, 150);
    std::erase_if(test.queries, [](const RandomCase::Query& query) {
      return query.conjunction().find("Before") != std::string::npos;
    });
    for (std::size_t example = 0; example < test.examples * 9 / 10; ++example) test.terms[example][3] = '0';
    Options options = GetParam().options;
    options.threads = 2;
    EXPECT_EQ(check(test, options).folds.queries > 0, folds());
  }
}

INSTANTIATE_TEST_SUITE_P(EveryMode, RandomAggregates, testing::ValuesIn(every_mode()),
                         testing::PrintToStringParamName());

}  // namespace
}  // namespace hotpack::tests
