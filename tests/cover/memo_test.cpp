// Rules whose solutions are remembered, and those that must stay ordinary calls.
#include <gmock/gmock.h>

#include "tests/support/engines.hpp"

namespace hotpack::tests {
namespace {

using testing::ElementsAre;

constexpr const char* kRememberedProgram = R"(
  size(1, 14). size(2, 15). size(3, 14).
  fib(N, N) :- N < 2, !.
  fib(N, F) :- A is N - 1, B is N - 2, fib(A, FA), fib(B, FB), F is FA + FB.
  pair(N, p(N, [x])) :- N > 1.        known(p(2, [x])).
  big(N, B) :- B is 10 ** (20 + N).   huge(1000000000000000000000).
  name(N, Name) :- atom_concat(n, N, Name).
  nat(_, 0).  nat(E, N) :- nat(E, M), N is M + 1.
  once_then_loop(_, a).  once_then_loop(E, X) :- loop(E, X).   loop(E, X) :- loop(E, X).
  once_then_error(_, a).  once_then_error(_, X) :- X is foo.
  unbound(1, _).  unbound(2, b).
  :- dynamic(count/1).  tick(E, N) :- assertz(count(E)), findall(x, count(_), L), length(L, N).
)";

class CallMemo : public testing::TestWithParam<Configuration> {
 protected:
  Engine engine = make_engine(GetParam().options, kRememberedProgram, numbered_examples(3));
};

TEST_P(CallMemo, AreNotProvedAgain) {
  EXPECT_THAT(answers(engine, "e(E) :- size(E, N), fib(N, F), F > 500."), ElementsAre("2"));
  const std::uint64_t first = engine.statistics().inferences.total;
  EXPECT_THAT(answers(engine, "e(E) :- size(E, N), fib(N, F), F < 500."), ElementsAre("1 3"));
  EXPECT_LT(engine.statistics().inferences.total - first, first / 50);
  EXPECT_EQ(engine.statistics().remembered.misses, 2U);
  EXPECT_EQ(engine.statistics().remembered.hits, 4U);
}

TEST_P(CallMemo, GiveTermsThatEqualThoseOfTablesAndOutliveTheirProof) {
  for (int round = 0; round < 2; ++round) {
    EXPECT_THAT(answers(engine,
                        "e(E) :- pair(E, P), known(P). e(E) :- pair(E, P), pair(3, Q), P == Q. "
                        "e(E) :- big(E, B), huge(B). e(E) :- name(E, N), atom_length(N, 2), \\+ name(2, N)."),
                ElementsAre("2", "3", "1", "1 3"));
  }
  EXPECT_GT(engine.statistics().remembered.hits, 0U);
}

TEST_P(CallMemo, JoinAbandonedWhereOnlyTheFirstSolutionsCanBeHad) {
  EXPECT_THAT(answers(engine,
                      "e(E) :- nat(E, N), N > 3. e(E) :- once_then_loop(E, X), X == a. "
                      "e(E) :- once_then_error(E, X), X == a. e(E) :- once_then_error(E, X), X == b. "
                      "e(E) :- unbound(E, X), X = c. e(E) :- tick(E, _), tick(E, N), N =:= 2."),
              ElementsAre("1 2 3", "1 2 3", "1 2 3", "?1 ?2 ?3", "1", "1 2 3"));
}

TEST_P(CallMemo, AreForgottenWithNewClausesOrExamples) {
  EXPECT_THAT(answers(engine, "e(E) :- pair(E, P), nonvar(P)."), ElementsAre("2 3"));
  engine.load_text("pair(1, none).");
  EXPECT_THAT(answers(engine, "e(E) :- pair(E, P), nonvar(P)."), ElementsAre("1 2 3"));
  // The database now has a term that was remembered as one of its own.
  engine.load_example_text("f(p(3, [x])).");
  EXPECT_THAT(answers(engine, "f(T) :- pair(3, P), P = T."), ElementsAre("4"));
}

TEST_P(CallMemo, DependOnTheModelBlock) {
  Engine blocks = make_engine(GetParam().options, R"(
    total(S) :- findall(N, n(N), Ns), sum_list(Ns, S).
    begin(model(a)). n(1). n(2). end(model(a)).  begin(model(b)). n(5). end(model(b)).)");
  EXPECT_THAT(answers(blocks, "?- total(S), S > 4. :- flush. ?- total(S), S < 4."), ElementsAre("2", "1"));
  EXPECT_EQ(blocks.statistics().remembered.hits, 2U);
}

TEST_P(CallMemo, DoNotTakeAnAtomOfOneBatchForAnothers) {
  EXPECT_THAT(
      answers(
          engine,
          "e(1) :- name(novel, N), atom_length(N, 6). :- flush. e(1) :- name(new, N), atom_length(N, 6)."),
      ElementsAre("1", ""));
}

INSTANTIATE_TEST_SUITE_P(EveryTier, CallMemo,
                         testing::Values(Configuration{"lazy", {.mode = Mode::Lazy}},
                                         Configuration{"native", {.mode = Mode::Native}},
                                         Configuration{"stressed", {.mode = Mode::Native, .gc_stress = 20}}),
                         testing::PrintToStringParamName());

TEST(Remembering, GoesWithReuse) {
  Engine engine =
      make_engine({.optimizations = {.answer_reuse = false}}, kRememberedProgram, numbered_examples(3));
  EXPECT_THAT(answers(engine, "e(E) :- size(E, N), fib(N, F), F > 500."), ElementsAre("2"));
  EXPECT_EQ(engine.statistics().remembered.misses, 0U);
}

TEST(Remembering, TakesOnACostlyRuleOnceThatHasBeenSeenToEnd) {
  Engine engine =
      make_engine({.budget = {.inferences = 1'000'000}}, kRememberedProgram, numbered_examples(1));
  EXPECT_THAT(answers(engine, repeat("e(_) :- fib(23, F), F > {0}. :- flush. ", 4)), testing::Each("1"));
  EXPECT_EQ(engine.statistics().remembered.hits, 2U);
}

TEST(Remembering, ChangesNoAnswerNearTheBudgetByWhatItHolds) {
  const auto after = [](const char* earlier) {
    Engine engine = make_engine({.budget = {.inferences = 2000}}, kRememberedProgram, numbered_examples(1));
    answers(engine, earlier);
    return answers(
        engine, "e(_) :- " + repeat("fib(10, F{0}), F{0} > {0}, ", 30) + "fib(9, _), fib(8, _), fib(11, _).");
  };
  EXPECT_EQ(after("e(_)."), after("e(_) :- fib(10, F), F > 0, fib(9, _), fib(8, _), fib(11, _)."));
}

TEST(Remembering, ObeysTheTimeoutOverManyProofs) {
  Engine engine = make_engine(
      {.budget = {.inferences = UINT64_MAX, .seconds = 0.05}},
      std::string(kRememberedProgram) + repeat("n({0}). ", 20'000) + "slow(N) :- fib(17, F), F < -N.", "e.");
  EXPECT_THAT(answers(engine, "e :- n(N), slow(N)."), ElementsAre("?1"));
  EXPECT_LT(engine.statistics().remembered.misses, 500U);
}

TEST(Remembering, StartsAgainWhenItsMemoryIsFull) {
  Engine engine =
      make_engine({.budget = {.memory_bytes = 256 << 10}, .threads = 1},
                  "upto(N, L) :- M is N mod 50 + 1, numlist(N, N, [N]), findall(N-K, between(1, M, K), L).",
                  numbered_examples(3000));
  const char* const query = "e(E) :- upto(E, L), length(L, 50), E < 100. :- flush. ";
  EXPECT_THAT(answers(engine, repeat(query, 2)), testing::Each("49 99"));
  EXPECT_GT(engine.statistics().remembered.misses, 5000U);
}

TEST(Remembering, EndsWhenCallsDoNotRepeat) {
  Engine engine = make_engine({.threads = 1}, "small(E, K) :- E < K, !.  small(_, none) :- fail.",
                              numbered_examples(2000));
  const std::string queries = repeat("e(E) :- small(E, {0}), E > 0. :- flush. ", 60);
  EXPECT_EQ(answers(engine, queries)[2], "1 2");
  EXPECT_THAT(engine.statistics().remembered.misses, testing::AllOf(testing::Gt(0U), testing::Lt(60'000U)));
}

}  // namespace
}  // namespace hotpack::tests
