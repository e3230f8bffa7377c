// On random programs with constraints, tabling or modules, every mode must give SWI-Prolog's answers.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include <algorithm>

#include "tests/support/effort.hpp"
#include "tests/support/other_prologs.hpp"

namespace hotpack::tests {
namespace {

struct Language {
  const char* name;
  RandomCase (*generate)(std::uint32_t seed, std::size_t examples);

  friend std::ostream& operator<<(std::ostream& out, const Language& self) { return out << self.name; }
};

bool is_stressed(std::uint32_t seed) { return seed % 4 == 2; }

// Some have enough examples for several workers. Only one of those has tabled rules over model blocks, for
// which SWI-Prolog is slow.
std::size_t examples_of(std::uint32_t seed) { return seed % 6 == 1 || seed == 3 ? 70 : 6; }

std::vector<Configuration> configurations_of(std::uint32_t seed) {
  std::vector<Configuration> all{
      {"meta", {.mode = Mode::Meta}}, {"lazy", {.mode = Mode::Lazy}}, {"auto", {.mode = Mode::Auto}}};
  // Compiling takes most of the time.
  if (seed % 8 >= 1 && seed % 8 <= 3) all.push_back({"native", {.mode = Mode::Native}});
  std::uint32_t turn = seed;
  for (auto& [name, options] : all) {
    options.budget.inferences = 10'000'000;
    options.threads = 1 + (turn++ % 3);
    options.gc_stress = is_stressed(seed) ? 7 : 0;
    name += fmt::format(", {} threads", options.threads);
  }
  return all;
}

// Asks on a third of the examples and then on all, so that the second batch meets what the first has left.
std::string first_wrong_answer(const RandomCase& test, const Lines& right, const Options& options,
                               std::uint64_t& collections) {
  if (right.size() != test.queries.size()) return "SWI-Prolog did not finish";
  Engine engine = make_engine(options, test.program_text(), test.example_text());
  Batch batch = engine.batch();
  batch.add(test.query_text());
  for (const ExampleNumber step : {3U, 1U}) {
    std::vector<ExampleNumber> examples;
    for (ExampleNumber example = 1; example <= test.examples; example += step) examples.push_back(example);
    batch.select(examples);
    const Coverage coverage = engine.cover(batch);
    for (std::size_t query = 0; query < batch.size(); ++query) {
      for (const ExampleNumber example : examples) {
        const Answer answer = coverage.answer(query, example);
        const char letter = answer == Answer::Undecided ? '?' : answer == Answer::Covered ? '1' : '0';
        if (const char wanted = right[query][example - 1]; letter != wanted)
          return fmt::format("{} gives {} on example {}, and in SWI-Prolog {}", batch.text(query), letter,
                             example, wanted);
      }
    }
  }
  collections += engine.statistics().gc.collections;
  return "";
}

class RandomLanguage : public testing::TestWithParam<Language> {};

TEST_P(RandomLanguage, AgreesWithSwiProlog) {
  std::string letters;
  std::uint64_t collections = 0;
  for (std::uint32_t seed = 1; seed <= repetitions(usual_or_brief(8, 4)); ++seed) {
    const RandomCase test = GetParam().generate(seed, examples_of(seed));
    const Lines right = ask(OtherProlog::Swi, test);
    for (const std::string& line : right) letters += line;
    for (const Configuration& configuration : configurations_of(seed)) {
      if (first_wrong_answer(test, right, configuration.options, collections).empty()) continue;
      const auto find_fault = [&](const RandomCase& part) {
        return first_wrong_answer(part, ask(OtherProlog::Swi, part), configuration.options, collections);
      };
      // Shrinking asks SWI-Prolog many times, so it is left to those who ask for more effort.
      const RandomCase small = repetitions(1) == 1 ? test : shrink(test, [&](const RandomCase& part) {
        return !find_fault(part).empty();
      });
      FAIL() << "seed " << seed << ", " << configuration << ": " << find_fault(small) << '\n'
             << small.program_text() << small.query_text();
    }
  }
  fmt::print("{}: {} pairs\n", GetParam().name, letters.size());
  // Agreement would say little if the queries raised errors, or nearly all had one answer.
  EXPECT_EQ(std::ranges::count(letters, '?'), 0);
  EXPECT_GT(std::ranges::count(letters, '0'), std::ssize(letters) / 5);
  EXPECT_GT(std::ranges::count(letters, '1'), std::ssize(letters) / 5);
  EXPECT_GT(collections, 0U);
}

INSTANTIATE_TEST_SUITE_P(EveryFeature, RandomLanguage,
                         testing::Values(Language{"constraints", random_constraints},
                                         Language{"tabling", random_tabling},
                                         Language{"modules", random_modules}),
                         testing::PrintToStringParamName());

}  // namespace
}  // namespace hotpack::tests
