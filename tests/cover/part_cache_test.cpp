// Independent parts of queries, and their answers across batches.
#include <gmock/gmock.h>

#include <random>

#include "tests/support/inside.hpp"

namespace hotpack::tests {
namespace {

using testing::ElementsAre;

class Reuse : public testing::Test {
 protected:
  // The goals that went into packs for these queries.
  std::uint64_t goals_run(std::string_view queries, const Lines& expected) {
    const std::uint64_t before = engine.statistics().goals.total;
    EXPECT_EQ(answers(engine, queries), expected);
    return engine.statistics().goals.total - before;
  }

  Engine engine =
      make_engine({.threads = 1}, "p(1, a). p(2, b). p(3, a). q(a). r(2, 1). r(3, x). loop :- loop.",
                  numbered_examples(20));
};

TEST_F(Reuse, APartRunsOnceWhereverItStandsAndWhateverItsVariablesAreCalled) {
  EXPECT_EQ(goals_run("e(E) :- p(E, X), r(E, _), q(X). e(E) :- r(E, _), p(E, Y), q(Y).", {"3", "3"}), 3U);
  EXPECT_EQ(goals_run(":- batch([1-2]). e(A) :- p(A, B), q(B). e(A) :- r(A, _), r(A, _).", {"1", "2"}), 0U);
}

TEST_F(Reuse, APartIsRunAgainForExamplesThatItHasNotSeen) {
  EXPECT_EQ(goals_run(":- batch([1]). e(E) :- p(E, a).", {"1"}), 1U);
  EXPECT_EQ(goals_run(":- batch([2-3]). e(E) :- p(E, a).", {"3"}), 1U);
  EXPECT_EQ(goals_run(":- batch([3-15]). e(E) :- p(E, a).", {"3"}), 1U);
  // By now it has been run on all.
  EXPECT_EQ(goals_run(":- batch([1, 20]). e(E) :- p(E, a).", {"1"}), 0U);
}

TEST_F(Reuse, APartsFaultCountsOnlyWhereTheQueryReachesIt) {
  for (int round = 0; round < 2; ++round) {
    EXPECT_THAT(
        answers(engine,
                "e(E) :- p(E, b), r(E, N), N > 0. e(E) :- p(E, a), r(E, N), N > 0. e(E) :- p(E, z), loop."),
        ElementsAre("2", "?3", ""));
  }
}

TEST_F(Reuse, NewDataOrExamplesAreNoticed) {
  EXPECT_THAT(answers(engine, "e(E) :- p(E, b)."), ElementsAre("2"));
  engine.load_text("p(4, b).");
  EXPECT_THAT(answers(engine, "e(E) :- p(E, b)."), ElementsAre("2 4"));
  engine.load_example_text("e(2).");
  EXPECT_THAT(answers(engine, "e(E) :- p(E, b)."), ElementsAre("2 4 21"));
}

TEST_F(Reuse, AnAtomOfOneBatchIsNotTakenForAnothers) {
  // The first atom is freed with its batch, and the second gets its number.
  EXPECT_THAT(answers(engine, "e(1) :- novel == novel. :- flush."), ElementsAre("1"));
  EXPECT_EQ(goals_run("e(1) :- fresh == fresh.", {"1"}), 1U);
}

TEST(PartCache, StaysWithinItsMemory) {
  Engine::Impl state;
  load_data(state, "p(1, 1).", 100);
  constexpr std::size_t kLimit = 20'000;
  runtime::PartCache cache(state.database, kLimit);
  runtime::WorkerPool workers(state.database, {.mode = Mode::Lazy, .threads = 1}, state.cancellation,
                              {runtime::make_code_cache()});
  runtime::PlanChooser plans(state.database, {}, workers);
  runtime::QueryFile file(wam::Source::text(repeat("e(E) :- p(E, {0}). :- flush. ", 1000), "queries"),
                          state.database, state.examples);
  std::size_t most = 0;
  for (int batch = 0; batch < 1000; ++batch) {
    runtime::QuerySet queries(state.database);
    ASSERT_TRUE(file.read_batch(queries));
    answer_with(state, queries, [&](const runtime::Task& task) { cache.cover(task, plans); });
    most = std::max(most, cache.bytes());
  }
  EXPECT_THAT(most, testing::AllOf(testing::Gt(kLimit), testing::Lt(kLimit + 1000)));
}

TEST(Projection, TakesTheBitsOfAnySubset) {
  std::mt19937 random(1);
  for (unsigned round = 1; round <= 200; ++round) {
    std::vector<ExampleNumber> known;
    std::vector<ExampleNumber> wanted;
    std::array<gc::Word, 8> row{};
    std::array<gc::Word, 8> expected{};
    std::array<gc::Word, 8> given{};
    for (ExampleNumber number = 1; number < 400; ++number) {
      if (random() % 8 < round % 4) continue;
      const gc::Word bit = random() % 2;
      row[known.size() / 64] |= bit << (known.size() % 64);
      known.push_back(number);
      if (random() % 5 < round % 5) continue;
      expected[wanted.size() / 64] |= bit << (wanted.size() % 64);
      wanted.push_back(number);
    }
    runtime::Projection::between(known, wanted)
        .value_or(runtime::Projection())
        .apply(row.data(), given.data());
    ASSERT_EQ(given, expected);
    std::erase(known, wanted[random() % wanted.size()]);
    ASSERT_FALSE(runtime::Projection::between(known, wanted));
  }
}

TEST(Unfolding, MakesSmallRulesIntoScansAndThresholds) {
  Engine engine = make_engine({.mode = Mode::Lazy}, R"(
    arc(1, 2).  edge(X, Y) :- arc(X, Y) ; arc(Y, X).
    lteq(X, X) :- number(X).  lteq(X, Y) :- number(X), number(Y), X =< Y.)",
                              "e.");
  Batch batch = engine.batch();
  batch.add("?- edge(X, _), lteq(X, 0). ?- edge(X, _), lteq(X, 1).");
  EXPECT_THAT(engine.explain(batch, {.wam = false, .llvm_ir = false, .machine_code = false}),
              testing::AllOf(testing::HasSubstr("table_scan b1"), testing::HasSubstr("threshold_search b2")));
}

}  // namespace
}  // namespace hotpack::tests
