// On random joins and rules, every plan must give SWI-Prolog's answers.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include "tests/support/effort.hpp"
#include "tests/support/other_prologs.hpp"

namespace hotpack::tests {
namespace {

// Some have more examples than one vector has lanes.
RandomCase join_case_of(std::uint32_t seed) { return random_joins(seed, seed % 4 == 1 ? 600 : 70); }

// Asks all the queries on a third of the examples, and then each alone on all, so that conditions are met
// both before and after they are complete.
std::string first_wrong_answer(const RandomCase& test, const Options& options, Statistics& figures) {
  const Lines right = ask(OtherProlog::Swi, test);
  if (right.size() != test.queries.size()) return "SWI-Prolog did not finish";
  Engine engine = make_engine(options, test.program_text(), test.example_text());
  std::string fault;
  const auto check = [&](const Batch& batch, std::size_t first) {
    const Coverage coverage = engine.cover(batch);
    for (std::size_t query = 0; query < batch.size(); ++query) {
      for (const ExampleNumber example : coverage.examples()) {
        const Answer answer = coverage.answer(query, example);
        const char letter = answer == Answer::Undecided ? '?' : answer == Answer::Covered ? '1' : '0';
        // A single try may pass over an error that Prolog meets.
        const char wanted = right[first + query][example - 1];
        if (letter != wanted && wanted != '?' && fault.empty())
          fault = fmt::format("{} gives {} on example {}", batch.text(query), letter, example);
      }
    }
  };
  Batch all = engine.batch();
  all.add(test.query_text());
  std::vector<ExampleNumber> some;
  for (ExampleNumber example = 1; example <= test.examples; example += 3) some.push_back(example);
  all.select(some);
  check(all, 0);
  for (std::size_t query = 0; query < test.queries.size(); ++query) {
    Batch alone = engine.batch();
    alone.add(test.query_text(test.queries[query]));
    check(alone, query);
  }
  figures = engine.statistics();
  return fault;
}

class RandomJoins : public testing::TestWithParam<Configuration> {};

TEST_P(RandomJoins, AgreeWithSwiProlog) {
  Statistics::Plans plans;
  std::uint64_t hits = 0;
  std::uint64_t collections = 0;
  for (std::uint32_t seed = 1; seed <= repetitions(GetParam().options.mode == Mode::Native ? 4 : 12);
       ++seed) {
    Options options = GetParam().options;
    options.optimizations.answer_reuse = seed % 3 != 0;
    options.threads = 1 + (seed % 2);
    options.gc_stress = seed % 5 == 2 ? 7 : 0;
    Statistics figures;
    const auto find_fault = [&](const RandomCase& part) {
      return first_wrong_answer(part, options, figures);
    };
    if (const RandomCase test = join_case_of(seed); !find_fault(test).empty()) {
      // Shrinking asks SWI-Prolog many times, so it is left to those who ask for more effort.
      const RandomCase small = repetitions(1) == 1 ? test : shrink(test, [&](const RandomCase& part) {
        return !find_fault(part).empty();
      });
      FAIL() << "seed " << seed << ": " << find_fault(small) << '\n'
             << small.program_text() << small.example_text();
    }
    plans = {.eliminated = plans.eliminated + figures.plans.eliminated,
             .searched = plans.searched + figures.plans.searched,
             .merged = plans.merged + figures.plans.merged};
    hits += figures.remembered.hits;
    collections += figures.gc.collections;
    EXPECT_EQ(figures.plans.gave_way, 0U);
  }
  fmt::print("{}: {} eliminated, {} searched, {} merged; {} calls remembered\n", GetParam().name,
             plans.eliminated, plans.searched, plans.merged, hits);
  const Options& options = GetParam().options;
  EXPECT_EQ(plans.searched > 0, options.optimizations.joins);
  EXPECT_EQ(plans.merged > 0, options.optimizations.joins && options.plan != Plan::Lanes);
  EXPECT_EQ(plans.eliminated > plans.searched, options.optimizations.joins && options.plan != Plan::Lanes);
  EXPECT_GT(hits, 0U);
  EXPECT_GT(collections, 0U);
}

INSTANTIATE_TEST_SUITE_P(
    EveryPlan, RandomJoins,
    testing::Values(Configuration{"packs", {.mode = Mode::Lazy, .optimizations = {.joins = false}}},
                    Configuration{"elimination", {.mode = Mode::Lazy, .plan = Plan::Elimination}},
                    Configuration{"lanes", {.mode = Mode::Lazy, .plan = Plan::Lanes}},
                    Configuration{"native_elimination", {.mode = Mode::Native, .plan = Plan::Elimination}},
                    Configuration{"native_lanes", {.mode = Mode::Native, .plan = Plan::Lanes}},
                    Configuration{"chosen", {}}),
    testing::PrintToStringParamName());

}  // namespace
}  // namespace hotpack::tests
