// The rules mined from random graphs must be a plain enumeration's, and all counts on them SWI-Prolog's.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include "runtime/base/collections/random.hpp"
#include "runtime/base/collections/ranges.hpp"
#include "tests/support/effort.hpp"
#include "tests/support/other_prologs.hpp"
#include "tests/support/random_graphs.hpp"

namespace hotpack::tests {
namespace {

std::map<GraphRule, RuleCounts> mined_from(std::span<const Triple> triples, const MiningOptions& limits,
                                           const Options& options) {
  Engine engine(options);
  engine.add_triples(triples);
  const MinedRules mined = engine.mine(limits);
  const auto number_of = [&](std::uint32_t relation) {
    return std::stoul(mined.relations[relation].substr(1));
  };
  std::map<GraphRule, RuleCounts> rules;
  for (const MinedRule& rule : mined.rules) {
    GraphRule goals{{number_of(rule.head), 0, 1}};
    for (const auto& [relation, subject, object] : rule.body)
      goals.push_back({number_of(relation), subject, object});
    rules[canonical_rule(goals)] = {rule.support, rule.body_size, rule.pca_body_size,
                                    rule.is_subject_functional};
  }
  EXPECT_EQ(rules.size(), mined.rules.size());
  return rules;
}

RandomCase case_of_graph(std::span<const Triple> triples, std::size_t examples) {
  RandomCase test{.examples = examples, .unknown = "error"};
  const auto by_relation =
      sorted_by(sorted_distinct(std::vector(triples.begin(), triples.end())), &Triple::relation);
  for (const auto& [subject, relation, object] : by_relation)
    test.clauses.push_back({fmt::format("{}({}, {})", relation, subject, object)});
  return test;
}

RandomCase::Query counting(std::string_view head, std::string_view witness, std::string_view goals) {
  return {fmt::format("value({}, V)", head),
          {fmt::format("aggregate_all(count, distinct({}, ({})), V)", witness, goals)}};
}

TEST(RandomGraphs, GiveTheRulesOfAPlainEnumerationOnAnyThreads) {
  std::size_t perfect = 0;
  for (std::uint32_t seed = 1; seed <= repetitions(usual_or_brief(18, 6)) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    // The larger ones have steps without ranks, and fans without bitmaps.
    const std::vector<Triple> triples = seed % 3 == 0
                                            ? random_graph(seed, 2000, 2, 70)
                                            : random_graph(seed, 5 + (seed % 9), 2 + (seed % 2), 18);
    const MiningOptions limits{.max_atoms = seed % 5 == 0 ? 2 + (seed % 2) : 4,
                               .min_head_coverage = 0.06 * (seed % 4),
                               .min_pca = 0.15 * (seed % 3),
                               .min_head_size = seed % 7 == 0 ? 7U : 1U};
    const std::map<GraphRule, RuleCounts> right = enumerate_rules(triples, limits);
    const std::map<GraphRule, RuleCounts> mined =
        mined_from(triples, limits, {.threads = 1 + (seed % 3), .gc_stress = seed % 2});
    for (const auto& [rule, counts] : right) {
      EXPECT_TRUE(mined.contains(rule) && mined.at(rule) == counts)
          << "r" << rule[0][0] << " :- " << body_text(rule);
      perfect += counts.support == counts.pca_body_size ? 1 : 0;
    }
    EXPECT_EQ(mined.size(), right.size());
  }
  EXPECT_GT(perfect, 10U);
}

TEST(RandomGraphs, HaveTheCountsOfAggregateAll) {
  for (std::uint32_t seed = 1; seed <= repetitions(usual_or_brief(4, 2)) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    std::vector<Triple> triples =
        seed % 2 == 0 ? random_graph(seed, 900, 2, 400) : random_graph(seed, 9, 3, 25);
    // A relation that few nodes have.
    triples.push_back({"0", "r3", "1"});
    RandomCase test = case_of_graph(triples, 1);
    Lines ours;
    const auto mined =
        mined_from(triples, {.max_atoms = 4, .min_head_coverage = 0, .min_pca = 0, .min_head_size = 1}, {});
    for (const auto& [rule, counts] :
         sample_of(std::vector<std::pair<GraphRule, RuleCounts>>(mined.begin(), mined.end()), 100)) {
      const std::string head = fmt::format(", r{}", rule[0][0]);
      for (const std::string& more :
           {head + "(A,B)", std::string(), head + (counts.is_subject_functional ? "(A,_)" : "(_,B)")})
        test.queries.push_back(counting("e(_)", "A-B", body_text(rule) + more));
      for (const std::uint64_t count : {counts.support, counts.body_size, counts.pca_body_size})
        ours.push_back(std::to_string(count));
    }
    EXPECT_EQ(ours.size(), 300U);
    EXPECT_EQ(ours, ask_for_values(test));
  }
}

class RandomWalks : public testing::TestWithParam<Configuration> {};

// Any goals on any variables, so that some queries are no walks.
RandomCase random_counts(std::uint32_t seed) {
  Random random(seed);
  RandomCase test = case_of_graph(random_graph(seed, seed % 2 == 0 ? 150 : 8, 3, seed % 2 == 0 ? 90 : 30), 9);
  while (test.queries.size() < 60) {
    GraphRule rule{{0, 0, 1}};
    for (std::size_t goal = 2 + random.below(2); goal > 0; --goal)
      rule.push_back({random.below(3), random.below(3), random.below(4)});
    if (random.happens(0.4))
      rule = {rule[0], {random.below(3), 3, 2}, {random.below(3), 1, 2}, {random.below(3), 0, 3}};
    if (random.happens(0.3)) rule = {rule[0], {random.below(3), 0, 2}, {random.below(3), 1, 2}};
    const std::string goals = body_text(rule);
    if (goals.find('A') == std::string::npos || goals.find('B') == std::string::npos) continue;
    test.queries.push_back(
        counting(random.happens(0.8) ? "e(A)" : "e(_)", random.happens(0.6) ? "B" : "f(B, A)", goals));
    if (random.happens(0.4))
      test.queries.back().goals.push_back(fmt::format(
          "V {} {}", std::array{"<", ">", "=<", ">=", "=:=", "=\\="}[random.below(6)], random.below(4)));
  }
  return test;
}

TEST_P(RandomWalks, AgreeWithSwiProlog) {
  for (std::uint32_t seed = 1;
       seed <= repetitions(GetParam().options.mode == Mode::Lazy ? 4 : 1) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const RandomCase test = random_counts(seed);
    Options options = GetParam().options;
    options.threads = 1 + (seed % 2);
    options.gc_stress = seed == 3 ? 5 : 0;
    Engine engine = make_engine(options, test.program_text(), test.example_text());
    Batch asking = engine.batch();
    asking.add(test.query_text());
    Batch covering = engine.batch();
    for (const RandomCase::Query& query : test.queries)
      covering.add(test.query_text({query.head.substr(6, 4), query.goals}));
    const Values values = engine.values(asking);
    const Coverage coverage = engine.cover(covering);
    const Lines right = ask_for_values(test);
    ASSERT_EQ(right.size(), test.queries.size() * test.examples);
    for (std::size_t cell = 0; cell < right.size(); ++cell) {
      const std::size_t query = cell / test.examples;
      const std::size_t row = cell % test.examples;
      EXPECT_EQ(values.text(row, query), right[cell]) << asking.text(query);
      EXPECT_EQ(coverage.answer(query, ExampleNumber(row + 1)) == Answer::Covered, !right[cell].empty())
          << covering.text(query);
    }
    EXPECT_EQ(engine.statistics().folds.walks > 40, options.mode >= Mode::Lazy);
  }
}

INSTANTIATE_TEST_SUITE_P(EveryMode, RandomWalks, testing::ValuesIn(every_mode()),
                         testing::PrintToStringParamName());

}  // namespace
}  // namespace hotpack::tests
