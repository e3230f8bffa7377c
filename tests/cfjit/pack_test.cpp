// What packs and the engine around them promise, beyond the answers that the corpus checks.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include "tests/support/effort.hpp"
#include "tests/support/inside.hpp"

namespace hotpack::tests {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

std::string pack_tree_of(Engine& engine, std::string_view queries) {
  Batch batch = engine.batch();
  batch.add(queries);
  return engine.explain(batch,
                        {.wam = false, .control_flow = false, .llvm_ir = false, .machine_code = false});
}

class EveryMode : public testing::TestWithParam<Configuration> {};

TEST_P(EveryMode, AQueryAMillionGoalsLongRuns) {
  Engine engine = make_engine(GetParam().options, "p(1, 1). p(2, 3).", numbered_examples(2));
  EXPECT_THAT(
      answers(engine, "e(X1) :- " + repeat("p(X{0}, X{1}), ", usual_or_brief(1'000'000, 100'000)) + "true."),
      ElementsAre("1"));
  EXPECT_EQ(engine.statistics().native.fallbacks > 0, GetParam().options.mode == Mode::Native);
}

TEST_P(EveryMode, DeepRecursionIsCollectedAndLastCallsTakeNoSpace) {
  Options options = GetParam().options;
  options.budget.memory_bytes = std::size_t{16} << 20;
  Engine engine = make_engine(options, R"(
    spin(0, _) :- !.
    spin(N, _) :- M is N - 1, ( M > 0 -> spin(M, f(M, M, M, M)) ; true ).
    hoard(L) :- hoard([L|L]).
    dive(N) :- dive(N), N > 0.)",
                              "e(1).");
  Batch batch = engine.batch();
  batch.add("e(_) :- spin(2000000, _). e(_) :- hoard([]). e(N) :- dive(N). e(1).");
  const Coverage coverage = engine.cover(batch);
  EXPECT_THAT(describe(coverage), ElementsAre("1", "?1", "?1", "1"));
  for (const std::size_t query : {1U, 2U})
    EXPECT_EQ(coverage.undecided(query)[0].cause, Undecided::Cause::Memory);
  EXPECT_GT(engine.statistics().gc.collections, 10U);
}

TEST_P(EveryMode, ABudgetIsPerQueryAndNeverTighterThanMetaCalls) {
  Options options = GetParam().options;
  options.budget.inferences = 30;
  Engine engine = make_engine(options, repeat("n({0}). ", 1000) + "same(X, X).", "e(1).");
  const Lines given = answers(engine, repeat("e(_) :- n(X), same(X, {0}). ", 100));
  // Finding the Nth row takes N calls or further solutions of n/1, and N calls of same/2.
  for (std::size_t query = 0; query < 15; ++query) EXPECT_EQ(given[query], "1") << query;
  for (std::size_t query = 15; query < 100; ++query) EXPECT_EQ(given[query], "?1") << query;
}

TEST_P(EveryMode, AnswersDoNotDependOnTheNumberOfThreads) {
  const std::string queries = repeat("e(E) :- p(E, X), X mod {1} =:= 0, 6 // (E mod 97) >= 0. ", 12);
  Options options = GetParam().options;
  Engine engine = make_engine(options, repeat("p({0}, {1}). ", 3000), numbered_examples(3000));
  const Lines alone = answers(engine, queries);
  EXPECT_THAT(alone[0], testing::AllOf(testing::StartsWith("1 3 5 "), HasSubstr("?97 ?291")));
  options.threads = 4;
  engine.set_options(options);
  EXPECT_EQ(answers(engine, queries), alone);
}

TEST_P(EveryMode, LoadingMoreInvalidatesWhatWasCompiled) {
  Engine engine = make_engine(GetParam().options, "p(1).", numbered_examples(3));
  Batch batch = engine.batch();
  batch.add_open("e(E) :- p(E), \\+ q(E)");
  EXPECT_THAT(describe(engine.cover(batch)), ElementsAre("?1"));
  engine.load_text("p(2). p(X) :- X = 3. q(1).");
  EXPECT_THAT(describe(engine.cover(batch)), ElementsAre("2 3"));
}

INSTANTIATE_TEST_SUITE_P(Packs, EveryMode, testing::ValuesIn(every_mode()),
                         testing::PrintToStringParamName());

TEST(Packs, SharePrefixesAndCutAwayBranchesThatHaveSucceeded) {
  Engine engine = make_engine({.mode = Mode::Lazy, .optimizations = Optimizations::none()},
                              "a(1). a(2). a(3). a(4). b(1). c(3).", "e.");
  EXPECT_EQ(pack_tree_of(engine, "?- a(X), b(X). ?- a(Y), c(Y)."),
            "== Pack of 2 queries and 3 goals\n"
            "a(A)  [b1: bytecode, 1 entry]\n"
            "  b(A)  [b2: bytecode, 1 entry]  => query 1 covers 1\n"
            "  c(A)  [b3: bytecode, 3 entries]  => query 2 covers 1\n\n");
}

TEST(Packs, FuseSiblingsAndTryIndependentOnesOnce) {
  Engine engine = make_engine({.mode = Mode::Lazy}, "a(1). a(2). a(3). b(x, 2). c(1, 1).", "e.");
  const std::string tree = pack_tree_of(
      engine, "?- a(X), b(x, X). ?- a(X), b(y, X). ?- a(X), X > 1. ?- a(X), X >= 7. ?- a(X), c(Y, 2).");
  EXPECT_THAT(tree, HasSubstr("b(#, A)  [b2: bytecode, 3 entries]"));
  EXPECT_THAT(tree, HasSubstr("A above #  [b3: bytecode, 3 entries]"));
  EXPECT_THAT(tree, HasSubstr("c(B, 2)  [b4: bytecode, 1 entry]"));
}

TEST(Packs, AnExampleTouchesOnlyTheBranchesItReaches) {
  Engine::Impl state;
  load_data(state, "a(1). b(_).", 0);
  runtime::QuerySet queries(state.database);
  read_queries(state, repeat("1 :- b({0}). ", 50) + "2 :- a(1).", queries);
  const cfjit::CompilerOptions compiler_options{.scheme = cfjit::Scheme::Lazy};
  const cfjit::PackPlan plan = cfjit::plan_pack(queries.queries(), state.database, compiler_options);
  wam::Machine machine(state.database, {});
  cfjit::CompileStatistics statistics;
  cfjit::Pack pack(machine, plan, compiler_options, nullptr, statistics);
  const auto run = [&](int example) {
    machine.start_example(gc::Cell::integer(example), 0);
    pack.run(gc::Word{1} << example);
    machine.reset();
    return machine.context.serial;
  };
  const gc::Word first = run(1);
  run(2);
  // Had the pack been reset in between, the first example's marks would be gone.
  EXPECT_EQ(std::ranges::count(pack.copy().branches, first, &wam::PackBranch::closed_at), 50);
  EXPECT_EQ(pack.covered(0), 0b010U);
  EXPECT_EQ(pack.covered(50), 0b100U);
}

TEST(Packs, LazyCodeIsMadeOnlyForWhatIsReachedAndIsFreedWithItsPack) {
  Engine engine = make_engine(
      {.mode = Mode::Lazy, .optimizations = {.answer_reuse = false}, .threads = 1, .gc_stress = 1},
      "a(1). b(2). c(_).", numbered_examples(2));
  for (int round = 0; round < 2; ++round) {
    EXPECT_THAT(answers(engine, "e(E) :- a(E), b(E), c(1). e(E) :- a(E), b(E), c(2). e(E) :- b(E)."),
                ElementsAre("", "", "2"));
  }
  const Statistics statistics = engine.statistics();
  EXPECT_EQ(statistics.goals.total, 10U);
  EXPECT_EQ(statistics.goals.compiled, 6U);
  EXPECT_GT(statistics.gc.code_blocks_moved, 0U);
  EXPECT_GT(statistics.gc.code_blocks_freed, 0U);
}

TEST(Packs, AreAnsweredFromIndexesThatSeveralThreadsBuilt) {
  constexpr int kExamples = 4000;
  constexpr int kLinks = 70;
  std::string links;
  std::vector<ExampleNumber> expected;
  for (int example = 1; example <= kExamples; ++example) {
    // Each third example has the chain 0, 3, 6.
    for (int from = 0; from < kLinks; ++from)
      links += fmt::format("link({}, {}, {}). ", example, from, from + 1 + (example % 3));
    if (example % 3 == 2) expected.push_back(static_cast<ExampleNumber>(example));
  }
  Engine engine = make_engine({.mode = Mode::Lazy, .threads = 4}, links, numbered_examples(kExamples));
  Batch batch = engine.batch();
  batch.add("e(E) :- link(E, 0, B), link(E, B, 6).");
  EXPECT_EQ(engine.cover(batch).covered(0), expected);
}

TEST(Engines, DoNotSeeEachOther) {
  Engine one = make_engine({}, ":- op(700, xfx, likes). 1 likes x.", numbered_examples(2));
  Engine other = make_engine({}, "likes(2, x).", numbered_examples(2));
  EXPECT_THAT(answers(one, "e(E) :- E likes x."), ElementsAre("1"));
  EXPECT_THAT(answers(other, "e(E) :- likes(E, x)."), ElementsAre("2"));
  EXPECT_THROW(answers(other, "e(E) :- E likes x."), InputError);
  EXPECT_THROW(other.cover(one.batch()), Error);
}

TEST(Engines, WarnOnceOfEachUndefinedPredicate) {
  Engine engine = make_engine(
      {}, ":- set_prolog_flag(unknown, warning). :- dynamic known/1. p(X) :- gone(X).", numbered_examples(2));
  Lines warnings;
  engine.on_warning([&](const std::string& message) { warnings.push_back(message); });
  EXPECT_THAT(
      answers(engine, "e(E) :- p(E). e(E) :- known(E). :- flush. e(E) :- gone(E). e(_) :- 'no such'."),
      testing::Each(""));
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("gone/1"), HasSubstr("'no such'/0")));
}

TEST(Engines, RefuseControlNestedBeyondTheLimit) {
  Engine engine = make_engine({}, "p.", "e.");
  const auto nested = [](std::size_t depth) { return "?- " + repeat("\\+ ", depth) + "p."; };
  EXPECT_THAT(answers(engine, nested(1000)), ElementsAre("1"));
  EXPECT_THAT([&] { answers(engine, nested(1'000'000)); },
              testing::ThrowsMessage<InputError>(HasSubstr("at most 1000 deep")));
}

}  // namespace
}  // namespace hotpack::tests
