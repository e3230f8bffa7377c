// Work whose size a query controls is charged, alike in both tiers, and a runaway query is paid for once.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include "tests/support/engines.hpp"

namespace hotpack::tests {
namespace {

using testing::ElementsAre;

// Two equal lists of 12,800 cells, an atom of as many bytes, and a conjunction of 6,400 cuts.
constexpr const char* kLargeTerms = R"(
  large(A, B, Text, Cuts) :- numlist(1, 6400, A), numlist(1, 6400, B), format(atom(Text), '~*c', [12800, 0'x]), cuts(6400, Cuts).
  cuts(0, !) :- !.
  cuts(N, (!, More)) :- M is N - 1, cuts(M, More).
  same(X, X).)";

TEST(Budgets, CountEveryLongLoopAlikeInBothTiers) {
  for (const char* goal : {"A = B",
                           "same(A, B)",
                           "\\+ A \\= B",
                           "A == B",
                           "\\+ A \\== B",
                           "A @=< B",
                           "compare(=, A, B)",
                           "A =@= B",
                           "msort([A, B], _)",
                           "sort(A, _)",
                           "keysort([A-1, B-2], _)",
                           "memberchk(A, [B])",
                           "subsumes_term(A, B)",
                           "catch(throw(A), B, true)",
                           "term_to_atom(A, _)",
                           "\\+ atom_number(Text, _)",
                           "atom_length(Text, _)",
                           "call(Cuts)",
                           "format(atom(_), '~w', [A])",
                           "length(A, _)",
                           "ground(A)",
                           "term_variables(A, _)",
                           "acyclic_term(A)",
                           "copy_term(A, _)",
                           "findall(A, true, _)"}) {
    const std::string program = fmt::format(
        "{} often(0, _, _, _, _) :- !. often(N, A, B, Text, Cuts) :- \\+ \\+ ({}), M is N - 1, often(M, A, "
        "B, Text, Cuts).",
        kLargeTerms, goal);
    std::vector<std::uint64_t> costs;
    for (const Mode mode : {Mode::Lazy, Mode::Native}) {
      Engine engine = make_engine({.mode = mode, .threads = 1}, program, "e.");
      const auto cost_of = [&](int times) {
        const std::uint64_t before = engine.statistics().inferences.total;
        EXPECT_THAT(answers(engine, fmt::format("e :- large(A, B, T, C), often({}, A, B, T, C).", times)),
                    ElementsAre("1"))
            << goal;
        return engine.statistics().inferences.total - before;
      };
      costs.push_back(cost_of(11) - cost_of(1));
    }
    EXPECT_GE(costs[0], 10U * 80) << goal;
    EXPECT_EQ(costs[1], costs[0]) << goal;
  }
}

TEST(Budgets, CountALongChainOfVariablesEachTimeAWalkFollowsIt) {
  // The last of the variables is 2,000 links from the first.
  Engine engine = make_engine({.mode = Mode::Lazy, .budget = {.inferences = 15'000}}, R"(
    chained(L) :- length(L, 2000), link(L).
    link([_]).
    link([A, B|T]) :- link([B|T]), A = B.)",
                              "e.");
  EXPECT_THAT(answers(engine, "e :- chained(_)."), ElementsAre("1"));
  for (const char* goal : {"copy_term(L, _)", "term_variables(L, _)", "assertz(p(L))", "msort(L, _)",
                           "acyclic_term(L)", "length(M, 2000), L = M"})
    EXPECT_THAT(answers(engine, fmt::format("e :- chained(L), {}.", goal)), ElementsAre("?1")) << goal;
}

TEST(Budgets, CountTheChoicePointsThatALastingAssignmentChanges) {
  Engine engine = make_engine(
      {.budget = {.inferences = 100'000}},
      "deep(0, _) :- !. deep(N, V) :- ( true ; true ), nb_setarg(1, f(_), V), M is N - 1, deep(M, V).", "e.");
  EXPECT_THAT(answers(engine, "e :- deep(5000, atomic). e :- deep(5000, on(heap))."), ElementsAre("1", "?1"));
}

TEST(Budgets, LetLimitsNestDeeplyAtACostThatDoesNotGrow) {
  Engine engine = make_engine({}, R"(
    timed(0) :- !.  timed(N) :- M is N - 1, call_with_time_limit(1000, timed(M)).
    counted(0) :- !.  counted(N) :- M is N - 1, call_with_inference_limit(counted(M), 100000000, !).)",
                              "e.");
  EXPECT_THAT(answers(engine, "e :- timed(100000). e :- counted(50000)."), ElementsAre("1", "1"));
}

TEST(Budgets, CountOperatorsAndAssertedFactsAsTheMemoryThatTheyTake) {
  Engine engine = make_engine({.budget = {.memory_bytes = std::size_t{16} << 20}}, "", "e.");
  EXPECT_THAT(answers(engine, R"(
    e :- forall(between(1, 70000, N), assertz(pair(N, N))).  e :- forall(between(1, 140000, N), assertz(pair(N, N))).
    e :- forall(between(1, 100000, N), atom_concat(o, N, _)).
    e :- forall(between(1, 100000, N), (atom_concat(o, N, Name), op(700, xfx, Name))).)"),
              ElementsAre("1", "?1", "1", "?1"));
}

TEST(Output, ThatCannotBeWrittenAtTheEndIsAnError) {
  Engine engine =
      make_engine({.allow_writes = true}, "lose :- open('/dev/full', write, S), write(S, result).", "e.");
  EXPECT_THAT(answers(engine, "e :- lose. e :- lose, fail."), ElementsAre("?1", "?1"));
  for (const char* goal : {"lose", "lose, halt", "lose, fail"})
    EXPECT_THAT([&] { engine.prove(goal); }, testing::ThrowsMessage<Error>(testing::HasSubstr("/dev/full")))
        << goal;
}

class BudgetsOfAMode : public testing::TestWithParam<Configuration> {};

TEST_P(BudgetsOfAMode, EndOneUnificationInItsMiddle) {
  Options options = GetParam().options;
  options.budget.inferences = 50;
  const std::string items = repeat("{0},", 20'000);
  Engine engine = make_engine(options,
                              fmt::format(R"(
    one([{0}_]).  other([{0}_]).  same(X, X).
    differ :- one(A), other(B), \+ same(A, B).
    unequal :- one(A), other(B), A \== B.)",
                                          items),
                              "e.");
  // What is cut short must count neither as success nor as failure.
  EXPECT_THAT(answers(engine, R"(
    e :- one(_), other(_).  e :- differ.  e :- unequal.
    e :- one(A), other(B), A = B.  e :- one(A), other(B), \+ A == B.  e :- one(A), other(B), ( A = B -> fail ; true ).)"),
              ElementsAre("1", "?1", "?1", "?1", "?1", "?1"));
}

TEST_P(BudgetsOfAMode, PayOnceForARunawayQuery) {
  Options options = GetParam().options;
  options.budget.inferences = 1'000'000;
  Engine engine = make_engine(options, "n(1). n(2). loop :- loop.", numbered_examples(3));
  EXPECT_THAT(answers(engine, "e(E) :- n(E), E > 1. e(E) :- n(E), loop. e(E) :- n(E), E < 2."),
              ElementsAre("2", "?1 ?2", "1"));
  EXPECT_LT(engine.statistics().inferences.total, 2 * options.budget.inferences * 12 / 10);
}

TEST_P(BudgetsOfAMode, LetEachQueryOfAPackUseAllOfIts) {
  Options options = GetParam().options;
  options.budget.inferences = 1'000'000;
  Engine engine =
      make_engine(options, "count(0) :- !. count(N) :- M is N - 1, count(M).", numbered_examples(3));
  EXPECT_THAT(
      answers(engine,
              "e(E) :- count(300000), E > 1. e(E) :- count(300000), E < 3. e(E) :- E =:= 2, count(900000)."),
      ElementsAre("2 3", "1 2", "2"));
}

INSTANTIATE_TEST_SUITE_P(EveryMode, BudgetsOfAMode, testing::ValuesIn(every_mode()),
                         testing::PrintToStringParamName());

}  // namespace
}  // namespace hotpack::tests
