// A task of Aleph's means here what it means there, or is refused.
#include <gmock/gmock.h>

#include "tests/support/loading.hpp"
#include "tests/support/rules.hpp"
#include "tests/support/saved_models.hpp"

namespace hotpack::tests {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;
using testing::ThrowsMessage;

class AlephMeaning : public Loading {
 protected:
  // The facts are a file of their own, so that another Prolog can load them.
  void open(const std::string& declarations, const std::string& facts, const char* positives,
            const char* negatives) {
    restart({});
    folder.write("facts.pl", facts);
    folder.write("t.f", positives);
    folder.write("t.n", negatives);
    load("t.b", ":- [facts].\n" + declarations);
  }
  void open_boats(const std::string& settings) {
    open(":- modeh(1, sinks(+boat)). :- modeb(1, leaks(+boat)).\n" + settings,
         "leaks(ark). leaks(cog). leaks(dhow). leaks(junk). leaks(tug).",
         "sinks(ark). sinks(cog). sinks(tug).", "sinks(dhow). sinks(punt). sinks(scow).");
  }
  Learned rules(const std::string& settings = "") {
    return engine.learn({.settings = settings, .method = Method::Rules});
  }
  void save(const Learned& learned) { learned.model().save(folder.path() / "m.pl"); }
};

TEST_F(AlephMeaning, ASymmetricRuleEndsInEveryMethodAndInTheSavedModel) {
  for (const Method method : {Method::Tree, Method::Forest, Method::Boost, Method::Rules}) {
    open(":- modeh(1, damp(+room)). :- modeb(*, adjoins(+room, -room)). :- modeb(1, bath(+room)).",
         "adjoins(1, 11). adjoins(12, 2). adjoins(13, 3). adjoins(4, 14). adjoins(15, 5). adjoins(6, 16).\n"
         "adjoins(X, Y) :- adjoins(Y, X). bath(11). bath(12). bath(13).",
         "damp(1). damp(2). damp(3).", "damp(4). damp(5). damp(6).");
    const Learned learned =
        engine.learn({.settings = "for_method([forest, boost], trees(20)).", .method = method});
    EXPECT_EQ(learned.training.correct, 6U);
    EXPECT_THAT(warnings, IsEmpty());
    EXPECT_THAT(learned.text(), Not(HasSubstr("depth_bound_call")));
    const Model opened = Model::parse(learned.model().program());
    EXPECT_EQ(opened.text(), learned.model().text());
    EXPECT_EQ(opened.program(), learned.model().program());
    save(learned);
    expect_saved_predictions(folder, "facts.pl", "damp(2), damp(5)", "pos\nneg\n");
  }
}

// below(N) succeeds at depth N + 1.
TEST_F(AlephMeaning, DepthCountsAsInAleph) {
  const auto covers = [&](const char* positives, const std::string& declared, const char* overruling = "") {
    open(":- modeh(1, t(+n)). :- modeb(1, below(+n)). :- set(minpos, 2).\n" + declared,
         "below(0). below(N) :- N > 0, M is N - 1, below(M).", positives, "t(-1).");
    return !clauses_in(rules(overruling)).empty();
  };
  EXPECT_TRUE(covers("t(1). t(9).", ""));
  EXPECT_FALSE(covers("t(1). t(10).", ""));
  EXPECT_TRUE(covers("t(1). t(10).", ":- set(depth, 11)."));
  EXPECT_FALSE(covers("t(1). t(10).", ":- set(depth, 11). :- noset(depth)."));
  EXPECT_TRUE(covers("t(1). t(500).", ":- set(depth, 5).", "depth(inf)."));
}

TEST_F(AlephMeaning, OnlyWhatMayGoTooDeepIsBounded) {
  open(":- modeh(1, t(+n)). :- modeb(1, flat(+n)). :- modeb(1, not(mapped(+n))).",
       "flat(N) :- findall(M, small(M), L), memberchk(N, L). small(1). small(2).\n"
       "mapped(N) :- maplist(loop, [N]). loop(N) :- loop(N).",
       "t(1). t(2).", "t(3).");
  EXPECT_EQ(
      engine.features({.max_length = 1}).text(),
      "t(A) :- flat(A).  % covers 2 of 3\nt(A) :- depth_bound_call(not(mapped(A)), 10).  % covers 3 of 3\n");
}

TEST_F(AlephMeaning, TheLastOfSetAndNosetStands) {
  open_boats(":- set(noise, 1).");
  EXPECT_THAT(clauses_in(rules()), ElementsAre("sinks(A) :- leaks(A)"));
  open_boats(":- set(noise, 1). :- noset(noise). :- set(splitvars, true). :- noset(splitvars).");
  EXPECT_THAT(clauses_in(rules()), ElementsAre("sinks(ark)", "sinks(cog)", "sinks(tug)"));
  EXPECT_THAT(warnings, IsEmpty());
  open_boats(":- noset(noise). :- set(noise, 1). :- set(evalfn, posonly). :- set(evalfn, coverage).");
  EXPECT_THAT(clauses_in(rules()), ElementsAre("sinks(A) :- leaks(A)"));
}

TEST_F(AlephMeaning, ASettingForAnotherKindOfTaskIsRefused) {
  for (const char* setting :
       {"evalfn, posonly", "search, posonly", "evalfn, mse", "search, ic", "proof_strategy, user"}) {
    open_boats(fmt::format(":- set({}).", setting));
    EXPECT_THAT([&] { rules(); }, ThrowsMessage<InputError>(HasSubstr("t.b:3:1: Aleph's"))) << setting;
  }
  open_boats(":- set(evalfn, posonly).");
  EXPECT_THROW(engine.learn(), InputError);
  EXPECT_EQ(rules("evalfn(coverage).").training.correct, 6U);
  open_boats(":- modeb(1, towed(+boat)). towed(B) :- tows(Other, B), sinks(Other).");
  EXPECT_THAT([&] { rules(); },
              ThrowsMessage<InputError>(HasSubstr("t.b:3:1: the rules of this mode call sinks/1")));
  open_boats("");
  EXPECT_THAT([&] { rules("tilde_mode(cluster)."); },
              ThrowsMessage<InputError>(HasSubstr("expected classify or regression")));
}

TEST_F(AlephMeaning, RecursionMayEndInTheBackground) {
  const std::string pipes = "pipe(1, 2). pipe(2, 3). pipe(3, 4). pipe(5, 6). pipe(6, 7). pipe(8, 9).\n";
  open(":- modeh(1, drains(+pit)). :- modeb(*, pipe(+pit, -pit)). :- modeb(1, drains(+pit)).",
       pipes + "drains(4). drains(P) :- sewer(P). sewer(9).", "drains(3). drains(2). drains(1). drains(8).",
       "drains(5). drains(6).");
  const Learned learned = rules();
  EXPECT_THAT(clauses_in(learned), ElementsAre("drains(A) :- pipe(A, B), drains(B)"));
  EXPECT_EQ(learned.training.correct, 6U);
  EXPECT_EQ(Model::parse(learned.model().program()).program(), learned.model().program());
  save(learned);
  const std::string asked = "drains(1), drains(4), drains(5), drains(8)";
  expect_saved_predictions(folder, "facts.pl", asked, "pos\npos\nneg\npos\n");
  folder.write("bare.pl", pipes + "sewer(7).");
  expect_saved_predictions(folder, "bare.pl", asked, "pos\npos\npos\nneg\n");
  folder.write("own.pl", pipes + "drains(7).");
  expect_saved_predictions(folder, "own.pl", asked, "neg\nneg\npos\nneg\n");
}

TEST_F(AlephMeaning, TheTestExamplesOfItsSettingsAreScored) {
  folder.write("later/one.f", "sinks(junk). sinks(yawl).");
  folder.write("later/two.txt", "sinks(sloop).");
  open_boats(":- set(noise, 1). :- set(test_pos, \"later/one\"). :- set(test_neg, ['later/two.txt']).");
  for (int time = 0; time < 2; ++time) {
    const Learned learned = rules();
    EXPECT_EQ(learned.training.examples, 6U);
    EXPECT_THAT(learned.test.value_or(Score()).confusion, ElementsAre(ElementsAre(1, 0), ElementsAre(1, 1)));
    EXPECT_EQ(engine.example_count(), 6U);
  }
  open_boats(":- set(test_pos, 'later/one'). :- noset(test_pos).");
  EXPECT_FALSE(rules().test);
  open_boats(":- set(test_pos, 'later/one'). :- set(test_neg, gone).");
  EXPECT_THAT([&] { rules(); }, ThrowsMessage<InputError>(HasSubstr("cannot open")));
  for (const char* settings : {":- set(test_pos, gone).", ":- set(test_pos, t). :- set(test_neg, t)."}) {
    open_boats(settings);
    EXPECT_FALSE(rules().test);
    EXPECT_THAT(warnings, ElementsAre(HasSubstr("t.b:3:1: warning:")));
  }
}

// Neither the constant nor a goal tells anything by itself.
TEST_F(AlephMeaning, TreesAskAboutTheConstantsOfTheHead) {
  for (const char* heads :
       {":- modeh(1, eats(+pet, #food)).", ":- modeh(1, eats(+pet, hay)). :- modeh(1, eats(+pet, fish))."}) {
    open(heads + std::string(" :- modeb(*, has(+pet, -foot)). :- modeb(1, hoof(+foot))."),
         repeat("has(a{0}, f{0}). has(b{0}, g{0}).\n", 6) + repeat("hoof(f{0}).\n", 6),
         repeat("eats(a{0}, hay). eats(b{0}, fish).\n", 6).c_str(),
         repeat("eats(a{0}, fish). eats(b{0}, hay).\n", 6).c_str());
    for (const Method method : {Method::Tree, Method::Forest, Method::Boost}) {
      const Learned learned = engine.learn({.method = method});
      EXPECT_EQ(learned.training.correct, 24U) << heads;
      if (method == Method::Tree) save(learned);
    }
    expect_saved_predictions(folder, "facts.pl", "eats(a1, hay), eats(a1, fish), eats(b1, fish)",
                             "pos\nneg\npos\n");
  }
}

}  // namespace
}  // namespace hotpack::tests
