// A program that is shown never to end is undecided at once, and no other is taken for one.
#include <gmock/gmock.h>

#include "tests/support/engines.hpp"

namespace hotpack::tests {
namespace {

using testing::ElementsAre;

TEST(LoopCheck, EndsAProgramThatComesBackToItsOwnCall) {
  Engine engine = make_engine({.budget = {.inferences = 100'000}, .gc_stress = 50},
                              "next(1, 2). next(2, 3). next(3, 1). next(4, 5). next(5, 4). last(5).",
                              numbered_examples(6));
  EXPECT_THAT(answers(engine, R"(
      program([(e(X) :- last(X)), (e(X) :- next(X, Y), e(Y))]).
      program([(e(X) :- X < 3, other(X, _)), (other(X, f(Y)) :- other(X, Y), last(Y))]).
      program([(e(X) :- X < 3, other(X, _)), (other(X, Y) :- other(X, Z), last(Y), last(Z))]).)"),
              ElementsAre("4 5 ?1 ?2 ?3", "?1 ?2", "?1 ?2"));
  EXPECT_LT(engine.statistics().inferences.total, 20'000U);
}

// Each makes a call that only looks like a loop, and then takes more inferences than the check waits for.
TEST(LoopCheck, LeavesAloneAProgramThatEnds) {
  const std::string rules =
      "count(0). count(N) :- N > 0, M is N - 1, count(M). :- table tabled/1. tabled(_) :- fail. late :- "
      "count(3000).";
  for (const char* clauses :
       {"(e(_) :- up(N), N >= 6, late), up(0), (up(N) :- up(M), N is M + 1)",
        "(e(_) :- a(1)), (a(X) :- b(X), b(X), late), (b(X) :- c(X)), (b(_) :- fail), c(_)",
        "(e(_) :- a(1)), (a(X) :- b(X), fail), (a(X) :- \\+ b(2), b(X), late), (b(X) :- X < 2)",
        "(e(_) :- a(X), late), (a(X) :- \\+ X = 1), (a(X) :- dif(X, 1), a(X))",
        "(e(_) :- a(1)), (e(_) :- late), (a(_) :- !, fail), (a(X) :- a(X))",
        "(e(_) :- a(_, _), late), (a(X, Y) :- X @> Y), (a(X, Y) :- a(Y, X))",
        "(e(_) :- tabled(1), late), (tabled(X) :- tabled(X)), tabled(1)"}) {
    Engine engine = make_engine({}, rules, numbered_examples(1));
    EXPECT_THAT(answers(engine, std::string("program([") + clauses + "])."), ElementsAre("1")) << clauses;
  }
}

}  // namespace
}  // namespace hotpack::tests
