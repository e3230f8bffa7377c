// On random programs, every mode must agree with meta-call, and meta-call with other Prologs.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include <random>

#include "runtime/cli/agreement.hpp"
#include "runtime/cli/commands.hpp"
#include "tests/support/effort.hpp"
#include "tests/support/other_prologs.hpp"

namespace hotpack::tests {
namespace {

// Cyclic terms meet the limit on memory, and should do so soon.
constexpr Budget kAmple{.inferences = 100'000, .memory_bytes = std::size_t{1} << 20};

// Every other case has enough examples for two chunks, and for several workers.
RandomCase case_of(std::uint32_t seed) {
  if (seed % 18 == 5) return random_lookups(seed, 5);
  return (seed % 3 == 0 ? random_rules : random_case)(seed, seed % 2 == 0 ? 70 : 5);
}

void expect_no_fault(const RandomCase& test, std::uint32_t seed,
                     const std::function<std::string(const RandomCase&)>& find_fault) {
  if (find_fault(test).empty()) return;
  const RandomCase small = shrink(test, [&](const RandomCase& part) { return !find_fault(part).empty(); });
  ADD_FAILURE() << "seed " << seed << ": " << find_fault(small) << ", of " << small.examples << " examples\n"
                << small.program_text() << small.query_text();
}

struct Trial {
  Options options;
  // Whether half of each query is added at an open end, after the other half has run.
  bool grows = false;
};

Trial trial_of(Mode mode, std::uint32_t seed) {
  std::mt19937 random(seed);
  const auto one_in = [&](unsigned count) { return random() % count == 0; };
  Options options{.mode = mode, .budget = kAmple, .threads = static_cast<unsigned>(1 + (random() % 3))};
  // No mode may need more inferences than meta-call.
  if (one_in(4)) options.budget.inferences = 5 + (random() % 40);
  options.gc_stress = seed % 5 == 0 ? 1 : 0;
  if (one_in(3)) return {options};
  options.packs = !one_in(4);
  options.granularity = one_in(2) ? Granularity::Disjunction : Granularity(random() % 2);
  options.inlining = Inlining(random() % 3);
  options.copy_goals = !one_in(3);
  options.optimizations = {!one_in(4), !one_in(4), !one_in(4), !one_in(4), !one_in(2)};
  const bool grows = one_in(4);
  options.plan = Plan(random() % 3);
  return {options, grows};
}

// Later batches find some of their answers remembered, and some not.
std::vector<Coverage> cover_subsets(const RandomCase& test, const Trial& trial,
                                    std::uint64_t* native_rules = nullptr) {
  Engine engine = make_engine(trial.options, test.program_text(), test.example_text());
  Batch batch = engine.batch();
  if (trial.grows) {
    std::vector<OpenEnd> ends;
    ends.reserve(test.queries.size());
    for (const RandomCase::Query& query : test.queries)
      ends.push_back(batch.add_open(test.query_text(query, query.goals.size() / 2)));
    engine.cover(batch);
    for (OpenEnd& end : ends) {
      const RandomCase::Query& query = test.queries[end.query()];
      end.extend(query.conjunction(query.goals.size() / 2));
    }
  } else {
    batch.add(test.query_text());
  }
  std::vector<Coverage> coverages;
  for (const ExampleNumber step : {4U, 8U, 1U, 3U}) {
    std::vector<ExampleNumber> examples;
    for (ExampleNumber example = 1; example <= test.examples; example += step) examples.push_back(example);
    batch.select(examples);
    coverages.push_back(engine.cover(batch));
  }
  EXPECT_EQ(engine.statistics().native.fallbacks, 0U);
  if (native_rules != nullptr) *native_rules += engine.statistics().native.rules;
  return coverages;
}

std::string against_meta_call(const RandomCase& test, const Trial& trial, std::uint64_t& native_rules) {
  const std::vector<Coverage> reference =
      cover_subsets(test, {{.mode = Mode::Meta, .budget = trial.options.budget, .threads = 1}});
  const std::vector<Coverage> given = cover_subsets(test, trial, &native_rules);
  cli::Agreement agreement;
  for (std::size_t subset = 0; subset < given.size(); ++subset)
    agreement.add(reference[subset], true, given[subset], 1);
  return agreement.first_disagreement;
}

// As other_prologs.hpp has them. Empty if the budget ran out, since the others have none.
std::string letters_of(const Coverage& coverage, std::size_t query) {
  std::string letters(coverage.examples().size(), '0');
  for (const ExampleNumber example : coverage.covered(query)) letters[example - 1] = '1';
  for (const Undecided& undecided : coverage.undecided(query)) {
    if (undecided.cause != Undecided::Cause::Error) return "";
    letters[undecided.example - 1] = '?';
  }
  return letters;
}

// Adds to `pairs` those that it compares.
std::string against_other_prologs(const RandomCase& test, std::size_t& pairs) {
  Engine engine =
      make_engine({.mode = Mode::Meta, .budget = kAmple}, test.program_text(), test.example_text());
  Batch batch = engine.batch();
  batch.add(test.query_text());
  const Coverage coverage = engine.cover(batch);
  RandomCase asked = test;
  asked.queries.clear();
  Lines ours;
  for (std::size_t query = 0; query < batch.size(); ++query) {
    if (letters_of(coverage, query).empty()) continue;
    ours.push_back(letters_of(coverage, query));
    asked.queries.push_back(test.queries[query]);
  }
  pairs += ours.size() * test.examples;
  const Lines swi = ask(OtherProlog::Swi, asked);
  if (swi.size() != ours.size()) return "SWI-Prolog did not finish";
  for (std::size_t query = 0; query < ours.size(); ++query) {
    if (ours[query] == swi[query]) continue;
    RandomCase alone = asked;
    alone.queries = {asked.queries[query]};
    const std::string text = alone.query_text(alone.queries[0]);
    if (ask(OtherProlog::Gnu, alone) != Lines{ours[query]})
      return fmt::format("{} gives {}, and in SWI-Prolog {}", text, ours[query], swi[query]);
    fmt::print("GNU Prolog sides with hotpack on {:.80}\n", text);
  }
  return "";
}

class RandomPrograms : public testing::TestWithParam<Configuration> {};

TEST_P(RandomPrograms, AgreeWithMetaCall) {
  const Mode mode = GetParam().options.mode;
  std::size_t pairs = 0;
  std::size_t stressed = 0;
  const std::uint32_t seeds = repetitions(mode == Mode::Native ? 10 : usual_or_brief(40, 10));
  for (std::uint32_t seed = 1; seed <= seeds && !HasFailure(); ++seed) {
    const RandomCase test = case_of(seed);
    const Trial trial = trial_of(mode, seed);
    std::uint64_t native_rules = 0;
    expect_no_fault(test, seed,
                    [&](const RandomCase& part) { return against_meta_call(part, trial, native_rules); });
    if (mode != Mode::Auto) {
      EXPECT_EQ(native_rules > 0, mode == Mode::Native) << "seed " << seed;
    }
    (trial.options.gc_stress != 0 ? stressed : pairs) += test.examples * test.queries.size();
  }
  fmt::print("{}: {} pairs, {} of them under stress\n", GetParam().name, pairs + stressed, stressed);
}

INSTANTIATE_TEST_SUITE_P(EveryMode, RandomPrograms, testing::ValuesIn(every_mode()),
                         testing::PrintToStringParamName());

TEST(RandomProgramsElsewhere, GiveTheAnswersOfMetaCall) {
  std::size_t pairs = 0;
  for (std::uint32_t seed = 1; seed <= repetitions(usual_or_brief(40, 10)) && !HasFailure(); ++seed) {
    expect_no_fault(case_of(seed), seed,
                    [&](const RandomCase& part) { return against_other_prologs(part, pairs); });
  }
  fmt::print("SWI-Prolog: {} pairs\n", pairs);
}

TEST(RandomProgramsElsewhere, DisagreeOnlyWhereBothOtherPrologsDo) {
  const auto with_goal = [](const char* goal) {
    std::size_t pairs = 0;
    return against_other_prologs({.examples = 2, .queries = {{"e(E)", {goal}}}}, pairs);
  };
  EXPECT_EQ(with_goal("\"a\" = [_]"), "");
  // Each of the two has a fault that this meets.
  EXPECT_EQ(with_goal("catch((Y = a, throw(b)), Y, functor(Y, Z, Z))"), "");
  EXPECT_THAT(with_goal("current_prolog_flag(dialect, D), memberchk(D, [swi, gprolog])"),
              testing::EndsWith("gives 00, and in SWI-Prolog 11"));
}

TEST(Shrinking, LeavesOnlyWhatTheFaultNeeds) {
  RandomCase test = case_of(2);
  test.in_models = false;
  test.clauses.insert(test.clauses.begin() + 9, {"needed(1)"});
  test.queries[20].goals.insert(test.queries[20].goals.begin(), {"m(X, _)", "needed(X)"});
  const RandomCase small = shrink(test, [](const RandomCase& part) {
    return part.examples >= 3 && part.program_text().find("needed") != std::string::npos &&
           part.query_text().find("needed") != std::string::npos;
  });
  EXPECT_EQ(small.examples, 3U);
  EXPECT_EQ(small.program_text(), "needed(1).\n");
  EXPECT_THAT(small.query_text(), testing::MatchesRegex("e\\(.\\) :- needed\\(X\\)\\.\n"));
}

}  // namespace
}  // namespace hotpack::tests
