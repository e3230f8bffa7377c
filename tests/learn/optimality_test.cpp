// Tasks on which a search for the smallest program could miss it, or overrun its time.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include "tests/support/rules.hpp"

namespace hotpack::tests {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;

class SmallestPrograms : public testing::Test {
 protected:
  Learned learn(const std::string& background, const std::string& examples, const std::string& bias) {
    Engine engine = make_engine(engine_options, background, examples);
    engine.on_warning([&](const std::string& warning) { warnings.push_back(warning); });
    engine.load_text(bias, "bias.pl");
    return engine.learn(options);
  }

  static void expect_proof(const Learned& learned, std::size_t size) {
    EXPECT_EQ(rules_in(learned).size(), size) << learned.text();
    EXPECT_EQ(learned.training.correct, learned.training.examples);
    EXPECT_TRUE(learned.is_optimal);
  }

  Options engine_options{.threads = 1};
  LearnOptions options{.method = Method::Rules};
  Lines warnings;
};

TEST_F(SmallestPrograms, MayLeaveAnArgumentOfTheRecursiveCallOpen) {
  const std::string background =
      repeat("up(a{0}, a{1}). up(b{0}, b{1}). tag(a{0}, {0}). tag(b{0}, {0}). ", 6) + "top(a7, 7).";
  const std::string examples = repeat("pos(f(a{0}, {0})). neg(f(b{0}, {0})). neg(f(a{0}, {1})). ", 6);
  const std::string bias =
      "head_pred(f, 2). body_pred((up; tag; top), 2). enable_recursion. max_vars(4). max_body(3). ";
  expect_proof(learn(background, examples, bias), 6);
  expect_proof(learn(background, examples, bias + "direction((f; up; tag; top), (out, out))."), 6);
}

TEST_F(SmallestPrograms, MayHaveAnyNumberOfRecursiveRules) {
  std::string background = "end(0).";
  std::string examples = "neg(f(x)).";
  for (std::size_t node = 1; node <= 16; ++node) {
    background += fmt::format(" e{}({}, {}).", node % 4, node, node - 1);
    background += fmt::format(" e{}(x, y).", node % 4);
    examples += fmt::format(" pos(f({})).", node);
  }
  expect_proof(
      learn(background, examples,
            "head_pred(f, 1). body_pred((e0; e1; e2; e3), 2). body_pred(end, 1). enable_recursion. "
            "max_vars(2). max_body(2). direction((f; end), (in,)). direction((e0; e1; e2; e3), (in, out))."),
      14);
}

// With only one of the bases, the program runs round the other ring for ever.
TEST_F(SmallestPrograms, MayEndOnlyWithAllTheirBases) {
  const std::string background = repeat("to(a{0}, a{1}). to(b{0}, b{1}). to(c{0}, c{1}). ", 4) +
                                 "to(a5, a1). to(b5, b1). red(a5). blue(b5).";
  expect_proof(
      learn(background, repeat("pos(f(a{0})). pos(f(b{0})). neg(f(c{0})). ", 5),
            "head_pred(f, 1). body_pred(to, 2). body_pred((red; blue), 1). enable_recursion. max_body(2)."),
      7);
}

TEST_F(SmallestPrograms, MayNameOneValueTwiceForTwoInputs) {
  expect_proof(
      learn("boss(a, x). boss(b, y). boss(c, z). pays(x, x). pays(y, y). pays(z, x).",
            "pos(f(a)). pos(f(b)). neg(f(c)).",
            "head_pred(f, 1). body_pred((boss; pays), 2). direction(f, (in,)). direction(boss, (in, out)). "
            "direction(pays, (in, in))."),
      4);
}

TEST_F(SmallestPrograms, MayNeedALongerBodyToNumberAVariable) {
  expect_proof(learn("to(a, x). to(b, y). to(x, u). to(y, v).", "pos(f(a)). neg(f(u)).",
                     "head_pred(f, 1). body_pred(to, 2). :- body_literal(_, to, _, (0, 1)). :- "
                     "body_literal(_, to, _, (_, 0))."),
               3);
}

TEST_F(SmallestPrograms, MayGuardAGoalThatWouldRaiseAnError) {
  const Learned learned =
      learn("has(a, none). has(a, 9). has(b, 8). has(c, 1). known(1). known(8). known(9). big(X) :- X > 5.",
            "pos(f(a)). pos(f(b)). neg(f(c)).",
            "head_pred(f, 1). body_pred(has, 2). body_pred((big; known), 1). direction((f; big; known), "
            "(in,)). direction(has, (in, out)).");
  EXPECT_THAT(clauses_in(learned), ElementsAre("f(A) :- has(A, B), known(B), big(B)"));
  expect_proof(learned, 4);
}

TEST_F(SmallestPrograms, HaveTheRuleThatRaisesAnErrorLast) {
  for (const std::string names : {"big; named", "named; big"})
    expect_proof(learn("named(many). big(X) :- X > 5.", "pos(f(9)). pos(f(many)). neg(f(1)).",
                       "head_pred(f, 1). body_pred((" + names + "), 1)."),
                 4);
}

TEST_F(SmallestPrograms, AreNotClaimedIfAnotherOrderOfGoalsMayGiveASmallerOne) {
  const std::string background = "half(X, Y) :- Y is X // 2. under(X, Y) :- Y < X, Y > 1.";
  const std::string examples = "pos(f(4)). pos(f(10)). neg(f(2)). neg(f(3)).";
  const std::string bias = "head_pred(f, 1). body_pred((under; half), 2). max_body(2). ";
  EXPECT_FALSE(learn(background, examples, bias).is_optimal);
  EXPECT_THAT(warnings, Contains(HasSubstr("direction/2")));
  expect_proof(learn(background, examples,
                     bias + "direction(f, (in,)). direction(half, (in, out)). direction(under, (in, in))."),
               3);
}

// Without the time limit, neither of the next two would end.

TEST_F(SmallestPrograms, AreGivenUpInTheMiddleOfAGoal) {
  engine_options.budget.inferences = std::uint64_t{1} << 60;
  options.time_limit = 0.1;
  const Learned learned =
      learn("spin(X) :- spin(X).", "pos(f(1)). neg(f(2)).", "head_pred(f, 1). body_pred(spin, 1).");
  EXPECT_FALSE(learned.is_optimal || learned.is_partial);
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("stopped at its time limit")));
}

TEST_F(SmallestPrograms, ThatNeverEndOnANegativeExampleAreCountedInTime) {
  engine_options.budget.inferences = std::uint64_t{1} << 60;
  options.time_limit = 1;
  const Learned learned =
      learn(repeat("to({0}, {1}). ", 5) + "end(6). to(n(X), n(Y)) :- Y is X + 1.",
            repeat("pos(f({0})). ", 5) + "neg(f(n(0))).",
            "head_pred(f, 1). body_pred(to, 2). body_pred(end, 1). enable_recursion. max_body(2). "
            "direction((f; end), (in,)). direction(to, (in, out)).");
  EXPECT_EQ(learned.training.correct, 6U);
  EXPECT_THAT(warnings, Contains(HasSubstr("undecided")));
}

}  // namespace
}  // namespace hotpack::tests
