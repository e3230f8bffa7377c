// Queries and terms that are endless, enormous or cyclic must end in an answer or a message.
#include <gmock/gmock.h>

#include "tests/support/effort.hpp"
#include "tests/support/inside.hpp"

namespace hotpack::tests {
namespace {

using testing::ElementsAre;

class Hostile : public testing::TestWithParam<Configuration> {};

TEST_P(Hostile, QueriesLeaveTheGoodOnesTheirAnswers) {
  Options options = GetParam().options;
  options.budget = {.inferences = 2'000'000, .memory_bytes = std::size_t{8} << 20};
  Engine engine = make_engine(options, R"(
    n(1, a).  n(2, b).  n(2, c).
    loop :- loop.
    eat(L) :- eat([f(L, L)|L]).
    hoard(N) :- assertz(kept(N)), M is N + 1, hoard(M).
    double(A) :- atom_concat(A, A, B), double(B).
    square(N) :- M is N * N, square(M).)",
                              numbered_examples(2));
  const Lines bad{"loop",
                  "call((repeat, fail))",
                  "throw(X)",
                  "eat([X])",
                  "findall(Y, between(1, inf, Y), _)",
                  "hoard(0)",
                  "double(X)",
                  "square(2)",
                  "C = f(C, C), copy_term(C, _)",
                  "C = C + 1, _ is C",
                  "C = (true, C), C",
                  "C = call(C), C",
                  "C = f(C), term_to_atom(C, _)",
                  "C = f(C), assertz(C)",
                  "length(L, 100000000), L = []",
                  "C = [a|C], msort(C, _)",
                  "halt"};
  std::string queries =
      "e(E) :- n(E, X), !, X == c. e(E) :- n(E, X), X == c. e(E) :- n(E, X), C = f(C, X), D = f(D, a), C = "
      "D.\n";
  for (const std::string& goal : bad) queries += "e(E) :- n(E, X), X == a, " + goal + ".\n";
  const Lines given = answers(engine, queries);
  EXPECT_THAT(Lines(given.begin(), given.begin() + 3), ElementsAre("", "2", "1"));
  for (std::size_t index = 0; index < bad.size(); ++index) EXPECT_EQ(given[index + 3], "?1") << bad[index];
}

TEST_P(Hostile, ATimeoutStopsWhatTheInferencesDoNot) {
  Options options = GetParam().options;
  options.budget = {.inferences = UINT64_MAX, .seconds = 0.05};
  Engine engine = make_engine(options, repeat("p({0}, 0). ", 2000) + "q(1, 1, 1, 1).", "e.");
  Batch batch = engine.batch();
  batch.add("e :- p(A, Z), p(B, Z), p(C, Z), p(D, Z), q(A, B, C, 0), q(D, D, D, D), p(A, D). e :- p(7, _).");
  batch.add("e :- p(A, Z), p(B, Z), p(C, Z), p(D, Z), p(E, Z), A + B + C + D + E < 0.");
  const Coverage coverage = engine.cover(batch);
  EXPECT_EQ(describe(coverage)[1], "1");
  ASSERT_EQ(describe(coverage)[2], "?1");
  EXPECT_EQ(coverage.undecided(2)[0].cause, Undecided::Cause::Timeout);
}

INSTANTIATE_TEST_SUITE_P(EveryMode, Hostile, testing::ValuesIn(every_mode()),
                         testing::PrintToStringParamName());

TEST(Budgets, BoundATermThatIsMadeInOneGo) {
  // A copy of twins(N, _) has 3 * 2^N cells.
  Engine engine = make_engine({.budget = {.memory_bytes = std::size_t{1} << 20}},
                              "twins(0, _). twins(N, f(T, T)) :- N > 0, M is N - 1, twins(M, T).", "e.");
  EXPECT_THAT(answers(engine, R"(
    e :- twins(14, T), copy_term(T, _).   e :- twins(17, T), copy_term(T, _).
    e :- functor(_, f, 100000).           e :- functor(_, f, 200000).)"),
              ElementsAre("1", "?1", "1", "?1"));
}

TEST(Budgets, CountTheWorkOnALargeTerm) {
  Engine engine =
      make_engine({.budget = {.inferences = 1000}},
                  "large(f(" + repeat("{0},", 6400) + "a), [" + repeat("{0},", 6400) + "a]).", "e.");
  for (const char* goal : {"functor(_, f, 6400)", "T =.. _", "ground(T)", "term_variables(T, _)",
                           "acyclic_term(T)", "unify_with_occurs_check(T, _)", "is_list(L)"}) {
    const auto repeated = [&](const std::string& times) {
      return "e :- large(T, L), forall(between(1, " + times + ", _), " + goal + "). ";
    };
    EXPECT_THAT(answers(engine, repeated("5") + repeated("20")), ElementsAre("1", "?1")) << goal;
  }
}

class HugeTerms : public testing::TestWithParam<std::string> {};

TEST_P(HugeTerms, AreReadWrittenCopiedComparedAssertedAndCollected) {
  const auto text = [](const std::string& leaf) {
    const std::size_t size = usual_or_brief(1'000'000, 100'000);
    return GetParam() == "list" ? '[' + repeat("a,", size) + leaf + ']'
                                : repeat("f(", size) + leaf + repeat(",a)", size);
  };
  Engine engine = make_engine({.threads = 1},
                              "fact(" + text("z") + "). rule(X, " + text("X") +
                                  "). churn(0). churn(N) :- length(_, 1000), M is N - 1, churn(M).",
                              "e.");
  EXPECT_THAT(answers(engine, R"(
    e :- fact(T), rule(X, U), copy_term(U, V), U @< T, X = z, T == U, V = T, term_variables(V, []),
         term_to_atom(U, A), term_to_atom(W, A), assertz(kept(W)), churn(1000), kept(K), K == U, findall(K, true, [T]).
    e :- fact()" + text("z") + ")."),
              ElementsAre("1", "1"));
  EXPECT_GT(engine.statistics().gc.collections, 0U);
}

INSTANTIATE_TEST_SUITE_P(AMillion, HugeTerms, testing::Values("list", "nested"),
                         [](const auto& test) { return test.param; });

TEST(Atoms, MadeByABatchOrAQueryGoWithIt) {
  const auto state = std::make_shared<Engine::Impl>();
  load_data(*state, "", 1);
  runtime::Evaluator evaluator(state->database, {.threads = 1}, state->warn, state->cancellation,
                               {runtime::make_code_cache()});
  const std::size_t before = state->database.atom_table().live_atoms();
  {
    runtime::QuerySet queries(state->database);
    read_queries(*state, "e(_) :- atom_concat(never, met, A), A \\== before.", queries);
    EXPECT_EQ(answer_with(*state, queries, [&](const runtime::Task& task) { evaluator.cover(task); })
                  .covered_count(0),
              1U);
    EXPECT_EQ(state->database.atom_table().live_atoms(), before + 3);
  }
  EXPECT_EQ(state->database.atom_table().live_atoms(), before);
}

}  // namespace
}  // namespace hotpack::tests
