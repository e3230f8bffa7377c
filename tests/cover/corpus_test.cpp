// Runs each program of tests/cover/corpus in every configuration, with and without GC stress.
//
// A file is a program, then "%% examples", then "%% queries". After each query, "%=" gives the examples
// that it covers and, with "?", those that it leaves undecided.
#include <gmock/gmock.h>

#include <sstream>

#include "tests/support/engines.hpp"
#include "tests/support/files.hpp"

namespace hotpack::tests {
namespace {

struct Case {
  std::string program;
  std::string examples;
  std::string queries;
  // The line of each query, followed by its answer.
  Lines labels;
  Lines expected;
};

const std::filesystem::path kCorpus = std::filesystem::path(HOTPACK_SOURCE_DIR) / "tests/cover/corpus";

Case load_case(const std::string& name) {
  Case loaded;
  std::string* section = &loaded.program;
  std::istringstream lines(read_file(kCorpus / (name + ".pl")));
  for (std::string line; std::getline(lines, line);) {
    if (line == "%% examples" || line == "%% queries") {
      section = line == "%% examples" ? &loaded.examples : &loaded.queries;
      continue;
    }
    *section += line + '\n';
    if (const std::size_t mark = line.find("%="); mark != std::string::npos) {
      loaded.labels.push_back(line);
      loaded.expected.push_back(line.substr(std::min(mark + 3, line.size())));
    }
  }
  return loaded;
}

Lines case_names() {
  Lines names;
  for (const auto& entry : std::filesystem::directory_iterator(kCorpus)) names.push_back(entry.path().stem());
  std::ranges::sort(names);
  return names;
}

// Right answers alone would hide a tier that always falls back to another.
void expect_intended_tier(Mode mode, const Statistics& statistics) {
  const bool native = mode == Mode::Native;
  EXPECT_EQ(statistics.code.bytecode_bytes > 0, mode != Mode::Meta && !native);
  EXPECT_EQ(statistics.goals.compiled > 0, mode != Mode::Meta);
  EXPECT_LE(statistics.goals.compiled, statistics.goals.total);
  EXPECT_EQ(statistics.native.fallbacks, 0U);
  if (mode != Mode::Auto) {
    EXPECT_EQ(statistics.native.entries > 0, native);
    EXPECT_EQ(statistics.inferences.native > 0, native);
  }
  if (mode == Mode::Wam || mode == Mode::ControlFlow) {
    EXPECT_EQ(statistics.goals.compiled, statistics.goals.total);
  }
}

// Unfolding may leave no rule to call.
void expect_native_rules(const Options& options, const Case& test, const Statistics& statistics) {
  if (options.mode != Mode::Native) return;
  for (const auto& [refusal, count] : statistics.refusals)
    EXPECT_THAT(refusal, testing::ContainsRegex("model block|tabled predicate"));
  if (test.program.find(":-") != std::string::npos && !options.optimizations.unfolding) {
    EXPECT_GT(statistics.native.rules, 0U);
  }
}

class Corpus : public testing::TestWithParam<std::tuple<std::string, bool>> {};

TEST_P(Corpus, GivesTheExpectedAnswersOnTheIntendedTier) {
  const auto& [name, stress] = GetParam();
  const Case test = load_case(name);
  ASSERT_FALSE(test.expected.empty());
  Engine engine = make_engine({}, test.program, test.examples);
  for (auto [configuration, options] : every_configuration()) {
    SCOPED_TRACE(configuration);
    options.gc_stress = stress ? 1 : 0;
    options.budget.inferences = 3000;
    engine.set_options(options);
    const Lines given = answers(engine, test.queries);
    ASSERT_EQ(given.size(), test.expected.size());
    for (std::size_t query = 0; query < given.size(); ++query)
      EXPECT_EQ(given[query], test.expected[query]) << test.labels[query];
    expect_intended_tier(options.mode, engine.statistics());
    expect_native_rules(options, test, engine.statistics());
    EXPECT_EQ(engine.statistics().gc.collections > 0, stress);
    if (HasFailure()) break;
  }
}

INSTANTIATE_TEST_SUITE_P(EveryMode, Corpus,
                         testing::Combine(testing::ValuesIn(case_names()), testing::Bool()),
                         [](const auto& test) {
                           return std::get<0>(test.param) + (std::get<1>(test.param) ? "_stressed" : "");
                         });

}  // namespace
}  // namespace hotpack::tests
