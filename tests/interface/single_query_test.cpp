// What a learner that asks one query at a time relies on: tokens, sets of examples, budgets, and changes.
#include <gmock/gmock.h>

#include "tests/support/engines.hpp"

namespace hotpack::tests {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

constexpr const char* kCars =
    "car(1, a). car(2, a). car(2, b). car(4, b). short(a). count(0). count(N) :- N > 0, M is N - 1, "
    "count(M).";
constexpr const char* kLabelled = "pos(e(1)). neg(e(2)). pos(e(3)). neg(e(4)). e(5).";

Lines solution_texts(const std::vector<Solution>& solutions) {
  Lines lines;
  for (const Solution& solution : solutions) {
    std::string& line = lines.emplace_back();
    for (const auto& [variable, value] : solution) line += variable + '=' + value.text() + ' ';
  }
  return lines;
}

TEST(Tokens, AreTheTermThatTheyCameFrom) {
  const Term term =
      Term::parse(R"(p(X, _, _, [1, 2.5|X], "s", 'É', 123456789012345678901234567890))", Dialect::Swi);
  const TokenList list(term);
  EXPECT_EQ(to_term(list.tokens()), term);
  Engine engine;
  Batch batch = engine.batch();
  batch.add(list.tokens());
  batch.add(term);
  EXPECT_EQ(batch.text(0), batch.text(1));
  const Term deep = Term::list(std::vector(300'000, Term::integer(1)));
  EXPECT_EQ(to_term(TokenList(deep).tokens()), deep);
  EXPECT_TRUE(engine.has_solution(TokenList(Term::compound("is_list", {deep})).tokens()));
}

TEST(Tokens, MustBeExactlyOneTerm) {
  const std::array tokens{TermToken::compound("p", 1), TermToken::variable(7), TermToken::atom("a")};
  Engine engine;
  EXPECT_EQ(to_term(std::span(tokens).first(2)).text(), "p(V7)");
  EXPECT_THAT([&] { engine.has_solution(tokens); }, ThrowsMessage<Error>(HasSubstr("go on after")));
  EXPECT_THAT([&] { engine.cover_one(std::span(tokens).first(1)); },
              ThrowsMessage<Error>(HasSubstr("end before")));
  EXPECT_THROW(to_term(TermTokens()), Error);
}

class SingleQuery : public testing::TestWithParam<Configuration> {
 protected:
  Engine engine = make_engine(GetParam().options, kCars, kLabelled);

  std::string covered(const char* query, const std::optional<ExampleSet>& examples = {},
                      const CoverOptions& options = {}) {
    return describe(engine.cover_one(query, examples, options)).front();
  }
};

TEST_P(SingleQuery, KeepsToItsExamples) {
  EXPECT_EQ(covered("e(T) :- car(T, _)"), "1 2 4");
  EXPECT_EQ(covered("e(T) :- car(T, _)", engine.examples_labelled(Label::Negative)), "2 4");
  EXPECT_EQ(covered("e(T) :- car(T, _)", ExampleSet(std::array{4U, 3U, 1U, 4U}), {.stop_after = 1}), "1");
  EXPECT_FALSE(engine.covers_any("e(T) :- car(T, b)", engine.examples_labelled(Label::Positive)));
  EXPECT_TRUE(engine.covers_any("e(T) :- car(T, b)"));
  const ExampleSet none(std::span<const ExampleNumber>{});
  EXPECT_EQ(covered("e(_)", none), "");
  EXPECT_FALSE(engine.covers_any("e(_)", none));
  for (const ExampleNumber wrong : {0U, 6U})
    EXPECT_THROW(engine.cover_one("e(_)", ExampleSet(std::array{1U, wrong})), Error);
  engine.add_example(Term::parse("e(2)"), Label::Positive);
  EXPECT_THAT(engine.examples_labelled(Label::Positive).numbers(), ElementsAre(1, 3, 6));
  EXPECT_EQ(covered("e(T) :- car(T, b)"), "2 4 6");
}

TEST_P(SingleQuery, HasABudgetOfItsOwn) {
  engine.add_clause(Term::parse("slow(_) :- count(100)"));
  for (const char* query :
       {"e(T) :- slow(T)", "e(T) :- N is 100 * T, count(N)", "program([(e(T) :- N is 100 * T, count(N))])"}) {
    EXPECT_EQ(covered(query, {}, {.max_inferences = 50}), "?1 ?2 ?3 ?4 ?5");
    EXPECT_THROW(engine.covers_any(query, {}, 50), Stopped);
    EXPECT_EQ(covered(query), "1 2 3 4 5");
  }
  EXPECT_THAT([&] { engine.has_solution("count(100)", 50); },
              ThrowsMessage<Stopped>(HasSubstr("out of inferences")));
  EXPECT_TRUE(engine.has_solution("count(100)"));
}

TEST_P(SingleQuery, RunsAProgramOnNoExampleAfterThoseItNeeds) {
  EXPECT_EQ(covered("program([(e(T) :- T < 3), (e(T) :- e(T))])", {}, {.stop_after = 2}), "1 2");
  EXPECT_LT(engine.statistics().inferences.total, 100U);
}

TEST_P(SingleQuery, FindsASolutionWithoutExamples) {
  Engine bare = make_engine(GetParam().options, kCars);
  EXPECT_TRUE(bare.has_solution("car(T, C), \\+ short(C)"));
  EXPECT_FALSE(bare.has_solution("?- car(1, C), \\+ short(C)."));
  EXPECT_TRUE(bare.has_solution("dif(C, a), car(_, C), assertz(seen(C)), seen(b)"));
  EXPECT_FALSE(bare.has_solution("clause(seen(_), true)"));
  EXPECT_THAT([&] { bare.has_solution("car(_, C), C > 1"); },
              ThrowsMessage<Stopped>(HasSubstr("type_error")));
  EXPECT_THROW(bare.has_solution("p :- q"), InputError);
  EXPECT_THROW(bare.has_solution("p. q."), InputError);
  Engine blocks = make_engine(GetParam().options, "begin(model(1)). p. end(model(1)).");
  EXPECT_FALSE(blocks.has_solution("p"));
  EXPECT_TRUE(blocks.covers_any("?- p"));
}

TEST_P(SingleQuery, SeesClausesComeAndGo) {
  const char* const query = "e(T) :- car(T, C), short(C)";
  EXPECT_EQ(covered(query), "1 2");
  engine.add_clause(Term::parse("short(X) :- X == b"));
  EXPECT_EQ(covered(query), "1 2 4");
  EXPECT_FALSE(engine.remove_clause(Term::parse("short(_)")));
  EXPECT_FALSE(engine.remove_clause(Term::parse("short(b) :- b == b")));
  EXPECT_TRUE(engine.remove_clause(Term::parse("short(a)")));
  EXPECT_EQ(covered(query), "2 4");
  EXPECT_EQ(engine.remove_clauses(Term::parse("car(2, _)")), 2U);
  EXPECT_EQ(covered(query), "4");
  EXPECT_TRUE(engine.remove_clause(Term::parse("short(Y) :- Y == b")));
  EXPECT_EQ(covered(query), "");
  EXPECT_EQ(engine.remove_clauses(Term::parse("count(_) :- _ > 0, _")), 1U);
  EXPECT_FALSE(engine.has_solution("count(1)"));
}

INSTANTIATE_TEST_SUITE_P(EveryMode, SingleQuery, testing::ValuesIn(every_mode()),
                         testing::PrintToStringParamName());

TEST(Removal, TakesOneCopyAndLeavesModelBlocksAndTheLibrary) {
  Engine engine = make_engine(
      {}, "p(1). p(2). p(1). :- dynamic q/1. :- assertz(q(1)). begin(model(m)). p(3). end(model(m)).");
  EXPECT_TRUE(engine.remove_clause(Term::parse("p(1)")));
  EXPECT_THAT(solution_texts(engine.solve(Term::parse("p(X)"))), ElementsAre("X=2 ", "X=1 "));
  EXPECT_EQ(engine.remove_clauses(Term::parse("p(_)")), 2U);
  EXPECT_THAT(answers(engine, "?- p(3). ?- p(2)."), ElementsAre("1", ""));
  EXPECT_EQ(engine.remove_clauses(Term::parse("user:q(_)")), 1U);
  EXPECT_EQ(engine.prove("\\+ q(_), assertz(q(2)), q(2)").result, Proof::Result::Succeeded);
  EXPECT_EQ(engine.remove_clauses(Term::parse("append(_, _, _)")), 0U);
  EXPECT_THAT([&] { engine.remove_clauses(Term::parse("_ = _")); },
              ThrowsMessage<Error>(HasSubstr("is built in")));
  EXPECT_THROW(engine.remove_clauses(Term::variable()), Error);
}

TEST(Solving, GivesEachSolutionWithItsNamedVariables) {
  Engine engine = make_engine({}, kCars);
  EXPECT_THAT(solution_texts(engine.solve(Term::parse("car(T, _C), T < 4"))),
              ElementsAre("T=1 ", "T=2 ", "T=2 "));
  EXPECT_THAT(solution_texts(engine.solve(Term::parse("length([X|L], _)"), 2)),
              ElementsAre("X=_1 L=[] ", "X=_1 L=[_2] "));
  EXPECT_THROW(engine.solve(Term::parse("car(_, C), C > 1")), Stopped);
}

TEST(Solving, GivesExamples) {
  Engine engine = make_engine({}, kCars);
  EXPECT_EQ(engine.add_examples(Term::parse("e(N)"), Term::parse("car(T, _), atom_concat(t, T, N)"),
                                Label::Negative),
            4U);
  EXPECT_THAT([&] { engine.add_examples(Term::parse("e(X)"), Term::parse("X = 1 ; true")); },
              ThrowsMessage<Error>(HasSubstr("must be ground")));
  EXPECT_THROW(engine.add_examples(Term::parse("e(X)"), Term::parse("X = 1 ; X is a")), Stopped);
  EXPECT_EQ(engine.examples_labelled(Label::Negative).size(), engine.example_count());
  EXPECT_THAT(answers(engine, "e(t2)."), ElementsAre("2 3"));
}

}  // namespace
}  // namespace hotpack::tests
