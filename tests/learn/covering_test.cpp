// Rules by covering: under Aleph's bottom clauses, and by a beam in other languages.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include "tests/support/rules.hpp"
#include "tests/support/trains.hpp"

namespace hotpack::tests {
namespace {

using testing::Each;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;
using testing::ThrowsMessage;

class AlephRules : public testing::Test {
 protected:
  Lines learn_with(const std::string& more, bool is_noisy = false) {
    Engine engine;
    engine.on_warning([&](const std::string& warning) { warnings.push_back(warning); });
    engine.load_text(task + more, "t.b");
    engine.load_example_text(examples);
    return clauses_in(engine.learn({.method = Method::Rules, .noisy = is_noisy}));
  }

  // A box is good if it has a red ball. So is one that is heavy, but for 6.
  std::string task = R"(
    :- modeh(1, good(+box)). :- modeb(*, has(+box, -ball)). :- modeb(1, colour(+ball, #colour)).
    :- modeb(1, heavy(+box)).
    has(1, a). has(1, b). has(2, c). has(2, d). has(3, e). has(3, f). has(4, g). has(4, h).
    has(5, i). has(6, j). has(7, k).
    colour(B, red) :- memberchk(B, [b, d, f, h]), !.  colour(_, blue).
    heavy(1). heavy(2). heavy(3). heavy(4). heavy(6).
  )";
  std::string examples =
      "pos(good(1)). pos(good(2)). pos(good(3)). pos(good(4)). neg(good(5)). neg(good(6)). neg(good(7)).";
  const Lines by_colour{"good(A) :- has(A, B), colour(B, red)"};
  const Lines by_weight{"good(A) :- heavy(A)"};
  const Lines as_facts{"good(1)", "good(2)", "good(3)", "good(4)"};
  Lines warnings;
};

TEST_F(AlephRules, FollowTheSettings) {
  EXPECT_EQ(learn_with(""), by_colour);
  for (const char* setting : {"i, 1", "clauselength, 2", "nodes, 3", "newvars, 0", "minscore, 5"})
    EXPECT_EQ(learn_with(fmt::format(":- set({}).", setting)), as_facts) << setting;
  EXPECT_EQ(learn_with(":- set(i, 1). :- set(noise, 1)."), by_weight);
  EXPECT_EQ(learn_with(":- set(i, 1). :- set(noise, 1). :- set(minacc, 0.9)."), as_facts);
  EXPECT_THAT(learn_with(":- set(minpos, 5)."), IsEmpty());
  EXPECT_EQ(learn_with(":- set(noise, 1). :- set(evalfn, compression)."), by_weight);
  for (const char* setting :
       {"evalfn, laplace", "evalfn, accuracy", "evalfn, wracc", "evalfn, mestimate", "evalfn, entropy",
        "evalfn, gini", "search, heuristic", "samplesize, 3", "noise, inf"})
    EXPECT_EQ(learn_with(fmt::format(":- set(noise, 1). :- set({}).", setting)), by_colour) << setting;
  EXPECT_THAT(learn_with(":- set(search, df)."),
              ElementsAre("good(A) :- has(A, _), has(A, B), colour(B, red)"));
  EXPECT_THAT(warnings, IsEmpty());
}

TEST_F(AlephRules, FollowRecallAndDeterminations) {
  EXPECT_EQ(learn_with(":- determination(good/1, has/2). :- determination(good/1, heavy/1)."), as_facts);
  task.replace(task.find('*'), 1, "1");
  EXPECT_EQ(learn_with(""), as_facts);
}

TEST_F(AlephRules, ObeyPruneConstraintsAndCost) {
  const std::string noisy = ":- set(noise, 1).\n";
  EXPECT_EQ(learn_with(noisy + "prune((_ :- has(_, _)))."), by_weight);
  EXPECT_EQ(learn_with(noisy + "prune(_) :- hypothesis(_, (_, _), _)."), by_weight);
  EXPECT_EQ(learn_with(noisy + "false :- uses(colour(_, red)). uses(G) :- hypothesis(_, B, _), in(G, B). "
                               "in(G, G). in(G, (A, B)) :- in(G, A) ; in(G, B)."),
            by_weight);
  EXPECT_EQ(learn_with(noisy + ":- set(evalfn, compression). false :- good(6)."), by_colour);
  EXPECT_EQ(learn_with(noisy + "aleph_false :- hypothesis(_, _, [_, N|_]), N < 1."), by_weight);
  EXPECT_EQ(learn_with(noisy + ":- set(evalfn, user). cost(_, [_, _, Length], Length)."), by_weight);
  EXPECT_THAT(warnings, IsEmpty());
  EXPECT_THAT([&] { learn_with("\nfalse :- hypothesis(_, B, _), B > 1."); },
              ThrowsMessage<InputError>(HasSubstr("t.b:9:1: this constraint stopped on good(A)")));
  EXPECT_THAT([&] { learn_with("prune(C) :- C > 1."); }, ThrowsMessage<Error>(HasSubstr("prune/1 stopped")));
}

TEST_F(AlephRules, NameSettingsThatAreWrongOrUnused) {
  EXPECT_THAT([&] { learn_with(":- set(minacc, 80)."); },
              ThrowsMessage<InputError>(HasSubstr("t.b:8:3: expected a number from 0 to 1, found 80")));
  EXPECT_EQ(learn_with(":- set(evalfn, pbayes). :- set(splitvars, true)."), by_colour);
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("of Aleph's settings: evalfn(pbayes), splitvars")));
}

TEST_F(AlephRules, PayForTheirSizeUnderNoise) {
  EXPECT_EQ(learn_with("", true), by_weight);
  examples = "pos(good(1)). pos(good(5)). neg(good(6)).";
  EXPECT_THAT(learn_with("", true), IsEmpty());
}

TEST_F(AlephRules, HaveConstantsAndOutputsInTheirHeads) {
  task =
      ":- modeh(1, kind(+animal, #kind)). :- modeb(1, legs(+animal, #count)). "
      "legs(cat, 4). legs(dog, 4). legs(hen, 2). legs(owl, 2).";
  examples =
      "pos(kind(cat, beast)). pos(kind(dog, beast)). pos(kind(hen, bird)). pos(kind(owl, bird)). "
      "neg(kind(cat, bird)). neg(kind(hen, beast)).";
  EXPECT_THAT(learn_with(""), ElementsAre("kind(A, beast) :- legs(A, 4)", "kind(A, bird) :- legs(A, 2)"));
  task = ":- modeh(1, two(+n, -n)). :- modeb(1, succ(+n, -n)). :- modeb(1, integer(+n)).";
  examples = "pos(two(1, 3)). pos(two(5, 7)).";
  EXPECT_THAT(learn_with(""), ElementsAre("two(A, B) :- succ(A, C), succ(C, B)"));
}

TEST_F(AlephRules, MayBeRecursive) {
  task =
      ":- mode(*, in(+item, +list)). :- mode(1, +list = [-item | -list]). :- set(i, 3). "
      ":- determination(in/2, in/2). :- determination(in/2, (=)/2).";
  examples =
      "pos(in(a, [a])). pos(in(b, [b, c])). pos(in(c, [c])). pos(in(c, [b, c])). pos(in(c, [a, b, c])). "
      "pos(in(d, [a, b, c, e, d])). neg(in(a, [b])). neg(in(a, [b, c])). neg(in(d, [a, b, c])).";
  EXPECT_THAT(learn_with(""), ElementsAre("in(A, B) :- B = [A|_]", "in(A, B) :- B = [_|C], in(A, C)"));
}

TEST(BeamRules, TellSeveralClassesApart) {
  Engine engine = with_trains({}, 200, 1'000'000);
  const Learned learned = engine.learn({.folds = 3, .method = Method::Rules});
  EXPECT_THAT(clauses_in(learned), Each(testing::StartsWith("hotpack_rule(heads(A, _), ")));
  EXPECT_GE(learned.training.correct, 170U);
  EXPECT_GE(learned.cross_validation.value_or(Score()).correct, 160U);
  EXPECT_FALSE(learned.is_optimal);
}

// Only the commonest can be told from both others without negation.
TEST(BeamRules, PutFirstTheClassThatCanBeToldApart) {
  Engine engine = make_engine({},
                              "worn(1). worn(2). worn(3). worn(4). worn(5). worn(6). worn(7). cracked(1). "
                              "cracked(2). cracked(3). cracked(4).",
                              numbered_examples(9));
  const Learned learned = engine.learn({.settings = "rmode(worn(+M)). rmode(cracked(+M)).",
                                        .targets = Term::parse("[3, 3, 3, 3, 2, 2, 2, 1, 1]").as_list(),
                                        .method = Method::Rules});
  EXPECT_THAT(clauses_in(learned),
              ElementsAre("hotpack_rule(e(A), 3) :- cracked(A)", "hotpack_rule(e(A), 2) :- worn(A)"));
  EXPECT_THAT(learned.text(), HasSubstr("% covers 3 of class 2, 4 of class 3\n"));
  EXPECT_EQ(learned.training.correct, 9U);
}

TEST(BeamRules, NeedNoLanguageAndServeModelBlocks) {
  Engine engine = make_engine({}, repeat("begin(model(a{0})). pos. weight(1{0}). end(model(a{0})).\n"
                                         "begin(model(b{0})). neg. weight({0}). end(model(b{0})).\n",
                                         8));
  const Learned learned = engine.learn({.method = Method::Rules});
  EXPECT_THAT(clauses_in(learned), ElementsAre(testing::StartsWith("hotpack_rule(_, pos) :- weight(A), A")));
  EXPECT_EQ(engine.predict(Model::parse(learned.model().program())).values.at(2).text(), "pos");
  EXPECT_EQ(learned.training.correct, 16U);
  EXPECT_THAT(learned.derived_language, Not(IsEmpty()));
}

}  // namespace
}  // namespace hotpack::tests
