// Tables, constraints and dynamic clauses under the budgets.
#include <gmock/gmock.h>

#include "tests/support/engines.hpp"

namespace hotpack::tests {
namespace {

constexpr const char* kGrowing = R"(
  :- table up_to/2.
  up_to(_, 0).
  up_to(Most, N) :- up_to(Most, M), M < Most, N is M + 1.
  constrain(N) :- dif(_, N), M is N + 1, constrain(M).
  assign(0, _) :- !.
  assign(N, Term) :- setarg(1, Term, seen(N)), M is N - 1, assign(M, Term).)";

TEST(Tables, OneThatTheBudgetLeavesUnfinishedIsThrownAway) {
  for (const Configuration& configuration : every_mode()) {
    Options options = configuration.options;
    options.budget.inferences = 1000;
    Engine engine = make_engine(options, kGrowing, numbered_examples(2));
    EXPECT_EQ(
        answers(
            engine,
            "e(_) :- up_to(5000, N), N < 0. e(_) :- \\+ (up_to(5000, N), N > 4000). e(E) :- up_to(E, 2)."),
        (Lines{"?1 ?2", "?1 ?2", "2"}))
        << configuration;
  }
}

TEST(Tables, AndConstraintsCountAgainstTheMemoryBudget) {
  Engine engine = make_engine({.budget = {.inferences = 1'000'000'000, .memory_bytes = 1 << 20}}, kGrowing,
                              numbered_examples(1));
  Batch batch = engine.batch();
  batch.add("e(_) :- up_to(100000000, N), N < 0");
  batch.add("e(_) :- constrain(0)");
  batch.add("e(_) :- T = f(0), member(_, [a, b]), assign(2000000, T)");
  const Coverage coverage = engine.cover(batch);
  ASSERT_EQ(describe(coverage), (Lines{"?1", "?1", "1"}));
  EXPECT_EQ(coverage.undecided(0).front().cause, Undecided::Cause::Memory);
  EXPECT_EQ(coverage.undecided(1).front().cause, Undecided::Cause::Memory);
}

// A round for each node, each reading all answers again, would take some 10^8 inferences.
TEST(Tables, ALongLoopTakesFewRounds) {
  for (const Configuration& configuration : every_mode()) {
    Engine engine = make_engine(configuration.options,
                                repeat("edge({0}, {1}). ", 400) + repeat("edge({1}, {0}). ", 400) + R"(
      :- table reach/2.
      reach(X, Y) :- edge(X, Y).
      reach(X, Y) :- edge(X, Z), reach(Z, Y).)",
                                numbered_examples(1));
    EXPECT_EQ(answers(engine, "e(E) :- findall(Y, reach(E, Y), Ys), length(Ys, 401)."), Lines{"1"})
        << configuration;
  }
}

TEST(DynamicClauses, ThatNoCallCanSeeAreNotPassedOverAgain) {
  Engine engine = make_engine({}, R"(
    :- dynamic state/1.
    state(open(a)). state(open(b)). state(count(0)).
    step :- retract(state(count(N))), M is N + 1, assertz(state(count(M))).)",
                              numbered_examples(1));
  EXPECT_EQ(
      answers(engine, "e(_) :- state(open(_)), forall(between(1, 100000, _), step), state(count(100000))."),
      Lines{"1"});
}

TEST(Tables, GiveTheirAnswersInOneOrderWhereverALoopIsEntered) {
  const auto order_after = [](const std::string& first) {
    Engine engine = make_engine(
        {}, ":- table r/2. r(X, Y) :- e(X, Z), (Y = Z ; r(Z, Y)). e(a, b). e(b, c). e(c, a). e(c, d).");
    return engine
        .find_all(Term::parse("L"), Term::parse("?- r(" + first + ", _), findall(Y, r(a, Y), L)"),
                  std::nullopt, 1)
        .found;
  };
  ASSERT_EQ(order_after("a").size(), 1);
  EXPECT_EQ(order_after("a"), order_after("b"));
  EXPECT_EQ(order_after("a"), order_after("c"));
}

}  // namespace
}  // namespace hotpack::tests
