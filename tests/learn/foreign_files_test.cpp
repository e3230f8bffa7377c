// Tasks that were written for ACE, Aleph and BoostSRL, as they are.
#include <gmock/gmock.h>

#include "tests/support/engines.hpp"
#include "tests/support/loading.hpp"

namespace hotpack::tests {
namespace {

using testing::ElementsAre;
using testing::EndsWith;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::ThrowsMessage;

class ForeignFiles : public Loading {
 protected:
  void write(std::initializer_list<std::pair<const char*, std::string>> files) {
    for (const auto& [name, text] : files) folder.write(name, text);
  }
  void open(const char* name) {
    restart({});
    engine.load(folder.path() / name);
  }
  // Each with the sign of its label.
  Lines examples() {
    Lines texts;
    for (ExampleNumber number = 1; number <= engine.example_count(); ++number) {
      const Label label = engine.label(number);
      const char* const sign = label == Label::Positive ? "+" : "-";
      texts.push_back((label == Label::None ? "" : sign) + engine.example(number).text());
    }
    return texts;
  }
  std::string tree() { return tree_of(engine.learn()).text(); }
  std::vector<ExampleNumber> hold_out(const char* name) {
    return engine.load_test_examples(folder.path() / name);
  }
  std::size_t solutions(const char* goal) { return engine.solve(Term::parse(goal)).size(); }

  const std::string aleph_modes = ":- modeh(1, t(+key)). :- modeb(1, red(+key)).\n";
};

TEST_F(ForeignFiles, AcesClassesMayBePredicatesOfTheKey) {
  write({{"t.kb", "item(a). item(b). item(c). item(d). red(a). red(b). up(a). up(b). down(c). down(d)."},
         {"spare.kb", "not read"},
         {"t.s", "warmode_key(item(-id)). classes([up, down]). warmode(red(+id))."}});
  open(".");
  EXPECT_THAT(tree(), HasSubstr("red(A) ?\n+--yes: up [2/2]\n+--no:  down [2/2]"));
  EXPECT_THAT(warnings, IsEmpty());
}

TEST_F(ForeignFiles, TheTargetsDeclaredTypeOverridesAMereName) {
  write({{"t.kb", "t(a, x). t(b, x). t(c, y). t(d, y). red(a). red(b)."},
         {"t.s",
          "predict(t(+id, -C)). typed_language(yes). type(t(pic, c)). type(red(pic)). rmode(red(+id))."}});
  open(".");
  EXPECT_THAT(tree(), HasSubstr("red(A) ?"));
}

TEST_F(ForeignFiles, ARootNeverUsesTheClass) {
  write({{"t.kb", "t(a, x). t(b, x). t(c, y). t(d, y). red(a). red(b). good(x)."},
         {"t.s", "predict(t(+, -)). rmode(red(+)). root((t(K, C), good(C), t(K, _), lost(K)))."}});
  open(".");
  EXPECT_THAT(tree(), HasSubstr("red(A) ?"));
  EXPECT_THAT(warnings,
              ElementsAre(EndsWith("good(C) is left out of the root, since it uses the class"),
                          EndsWith("t/2 is what is to be learned"), EndsWith("lost/1 is not defined")));
}

TEST_F(ForeignFiles, AlephsRulesAboutItsSearchAreNamedOnce) {
  write({{"t.b", aleph_modes + ":- set(i, 2). :- set(verbosity, 0). :- lazy_evaluate(red/1).\n"
                               "red(a). red(b). cost(a, b, 1). plain(X) :- not red(X).\n"
                               "false :- hypothesis(_, true, _). false :- plain(a). prune((_ :- true))."},
         {"t.f", "t(a). t(b)."},
         {"t.n", "t(c). t(d)."}});
  open("t.b");
  EXPECT_THAT(tree(), HasSubstr("red(A) ?\n+--yes: pos [2/2]"));
  EXPECT_THAT(
      warnings,
      ElementsAre(EndsWith(
          "t.b:2:1: warning: not used here, of Aleph's settings: i, lazy_evaluate, false/0, prune/1")));
  EXPECT_TRUE(holds("plain(c), \\+ false, \\+ current_op(_, _, not)"));
}

TEST_F(ForeignFiles, AProgramsOwnDefinitionsWinOverAlephs) {
  load("own.pl", "begin_in_pos :- assertz(called). :- begin_in_pos. p(1). false :- p(1).");
  EXPECT_TRUE(holds("called, p(1), false"));
}

TEST_F(ForeignFiles, AlephsSettingsNameItsExamples) {
  write({{"t.b", ":- set(train_pos, ['folds/one', 'folds/two.txt']). :- set(train_neg, '/gone/t.n')."},
         {"part.b", ""},
         {"folds/one.f", "t(a)."},
         {"folds/two.txt", "t(b)."},
         {"t.f", "t(unused)."},
         {"t.n", "t(c)."}});
  for (const char* name : {"t.b", "."}) {
    open(name);
    EXPECT_THAT(examples(), ElementsAre("+t(a)", "+t(b)", "-t(c)"));
    EXPECT_THAT(warnings, IsEmpty());
  }
  write({{"t.b", "\n:- set(train_neg, 'fold2.n')."}});
  open("t.b");
  EXPECT_THAT([&] { examples(); }, ThrowsMessage<InputError>(HasSubstr("t.b:2:1: cannot open")));
  write({{"t.b", ":- set(train_pos, 'folds/one'). :- noset(train_pos)."}});
  open("t.b");
  EXPECT_THAT(examples(), ElementsAre("+t(unused)", "-t(c)"));
}

TEST_F(ForeignFiles, TheExamplesBesideABackgroundJoinAbandonedToListedOnes) {
  write({{"t.b", ""}, {"t.f", "t(NotGround)."}});
  open("t.b");
  engine.load_example_text("pos(t(z)).");
  EXPECT_THAT(examples(), ElementsAre("+t(z)"));
}

TEST_F(ForeignFiles, AlephsTaskMayBeOneFile) {
  load("t.pl", ":- use_module(library(aleph)). :- aleph.\n" + aleph_modes +
                   ":- begin_bg. red(a). :- end_bg. :- begin_in_pos. t(a). :- end_in_pos.\n"
                   ":- begin_in_neg. t(b). :- end_in_neg.");
  EXPECT_THAT(examples(), ElementsAre("+t(a)", "-t(b)"));
  EXPECT_FALSE(engine.is_defined("t", 1));
  EXPECT_THAT(warnings, IsEmpty());
  EXPECT_THAT(refusal("open.pl", "\n:- begin_in_neg. t(c)."),
              ThrowsMessage<InputError>(EndsWith("open.pl:2:1: this section of examples has no end_in_neg")));
}

TEST_F(ForeignFiles, AlephsDependentArgumentIsTheClass) {
  write({{"t.b", ":- mode(1, t(+key, -kind)). :- mode(1, red(+key)). :- set(dependent, 2). red(a). red(b)."},
         {"t.f", "t(a, x). t(b, x). t(c, y). t(d, y)."}});
  open("t.b");
  EXPECT_THAT(tree(), HasSubstr("red(A) ?\n+--yes: x [2/2]\n+--no:  y [2/2]"));
  EXPECT_THAT(warnings, IsEmpty());
}

TEST_F(ForeignFiles, SeveralHeadsMayEachFitOnlySomeExamples) {
  write({{"t.b", ":- modeh(1, t(+key, x)). :- modeh(1, t(+key, y)). :- modeb(1, red(+key)). red(a). red(b)."},
         {"t.f", "t(a, x). t(b, y)."},
         {"t.n", "t(c, x). t(d, y)."}});
  open("t.b");
  EXPECT_THAT(tree(), HasSubstr("t(A, B)\nred(A) ?"));
}

TEST_F(ForeignFiles, BoostSrlsWordsAreNamesInData) {
  write({{"train/train_facts.txt",
          "// c\r\nKnows(Ann, \"Bob\"). /* a\nb */ at(O'Hara, 3rd, www.a.org, \"it's 5% // \\\"x\\\"\", "
          "-.5);\nn (1e3, 2)"},
         {"train/train_pos.txt", "ill(Ann)."},
         {"train/train_neg.txt", "ill(\"Bob\")."}});
  open(".");
  EXPECT_THAT(examples(), ElementsAre("+ill('Ann')", "-ill('Bob')"));
  EXPECT_TRUE(holds(
      R"('Knows'('Ann', 'Bob'), at('O\'Hara', '3rd', 'www.a.org', 'it\'s 5% // "x"', -0.5), n(1000.0, 2))"));
}

TEST_F(ForeignFiles, BoostSrlsRulesFollowTheNotation) {
  write({{"shared.txt",
          "useStdLogicVariables: true.\nokIfUnknown: rare/1\nprecompute1:\n"
          "count(x, n) :- countUniqueBindings((knows(x, y) ^ ~rare(y)), n).\n"
          "knows(x, Bob) => lucky(x).\nusePrologVariables: true.\n"
          "size(X, N) :- all(Y, knows(X, Y), L), N is length(L)."},
         {"train/train_bk.txt", "import: \"../shared.txt\""},
         {"train/train_facts.txt", "knows(Ann, Bob). knows(Ann, Bob). knows(Ann, Cyd). knows(Dan, Cyd)."},
         {"train/train_pos.txt", ""}});
  open("train");
  EXPECT_TRUE(holds("count('Ann', 2), size('Ann', 2), lucky('Ann'), \\+ lucky('Dan')"));
}

TEST_F(ForeignFiles, BoostSrlsParametersBecomeSettings) {
  write({{"background.txt",
          "setParam: nodeSize=1.\nsetParam: numOfCycles=8;\nsetParam: numOfCycles=9.\n"
          "ill(+Person).\nmode: knows(+Person, `Person) max=1.\nmode: smokes(+Person!1)."},
         {"fold1/train/train_facts.txt", "knows(a, x). knows(b, x). knows(c, y). knows(d, y). smokes(x)."},
         {"fold1/train/train_pos.txt", "ill(a). ill(b)."},
         {"fold1/train/train_neg.txt", "ill(c). ill(d)."}});
  open("fold1");
  EXPECT_EQ(tree_of(engine.learn()).nodes().size(), 1U);
  EXPECT_THAT(warnings,
              ElementsAre(EndsWith("2:1: warning: not used here, of BoostSRL's settings: numOfCycles")));
  write({{"fold1/train/train_bk.txt", "import: \"../../background\".\nbridger: knows/2."}});
  open("fold1");
  EXPECT_THAT(tree(), HasSubstr("knows(A, B), smokes(B) ?"));
}

TEST_F(ForeignFiles, BoostSrlsExamplesGiveTheTarget) {
  write({{"a_facts.txt", ""}, {"a_pos.txt", "p(a). q(b)."}, {"a_neg.txt", "p(c)."}});
  open(".");
  EXPECT_THAT(examples(), ElementsAre("+p(a)", "-p(c)"));
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("these examples are of p, q; only those of p")));
  engine.load_text("target(q).", "more.s");
  EXPECT_THAT(examples(), ElementsAre("+q(b)"));
  EXPECT_THAT(warnings.back(), HasSubstr("there are no negative examples"));
  engine.load_text("target(r).", "more.s");
  EXPECT_THAT([&] { examples(); }, ThrowsMessage<InputError>(EndsWith("no examples of r, only of p, q")));
  write({{"a_pos.txt", ""}});
  open(".");
  EXPECT_THAT(examples(), ElementsAre("-p(c)"));
  EXPECT_THAT(warnings, ElementsAre(EndsWith("a_pos.txt:1:1: warning: this file has no examples")));
}

TEST_F(ForeignFiles, BoostSrlsExamplesMayHaveValuesOrClasses) {
  write({{"a_bk.txt", "mode: t(+id).\nmode: red(+id)."},
         {"a_facts.txt", "red(a). red(b)."},
         {"a_pos.txt",
          "regressionExample(t(a), 1). regressionExample(t(b), 1).\n"
          "regressionExample(t(c), 5). regressionExample(t(d), 5)."}});
  open(".");
  EXPECT_THAT(tree(), HasSubstr("t(A, _)\nred(A) ?\n+--yes: 1"));
  EXPECT_THAT(warnings, IsEmpty());
  write({{"a_bk.txt", "mode: t(+id, #kind).\nmode: red(+id)."},
         {"a_pos.txt", "t(a, x). t(b, x). t(c, y). t(d, y)."}});
  open(".");
  EXPECT_THAT(tree(), HasSubstr("+--yes: x [2/2]"));
  EXPECT_THAT(warnings, IsEmpty());
}

TEST_F(ForeignFiles, AFaultInBoostSrlsFilesHasItsPlace) {
  for (const auto& [text, fault] : std::initializer_list<std::pair<const char*, const char*>>{
           {"\nmode: p(a).", "2:1: expected a mode"},
           {"p(a).\n q(\"b).", "2:4: syntax error: this quote is never closed"},
           {"p(a).\np(a b).", "2:1: syntax error"},
           {"/* p(a).", "1:1: this comment never ends"},
           {"import: \"gone.txt\".", "1:1: cannot open"}}) {
    write({{"a_bk.txt", text}, {"a_pos.txt", ""}});
    EXPECT_THAT([&] { open("."); }, ThrowsMessage<InputError>(HasSubstr(std::string("a_bk.txt:") + fault)));
  }
}

TEST_F(ForeignFiles, AnOutputNeverReplacesAFileOfTheTask) {
  write(
      {{"train/train_facts.txt", "p(a)."}, {"train/train_pos.txt", "t(a)."}, {"t.b", ""}, {"t.f", "t(a)."}});
  for (const char* arguments : {"train --output train/train_facts.txt", "t.b --output t.f"})
    EXPECT_THAT(folder.run(std::string("hotpack learn ") + arguments).errors,
                HasSubstr("this file is an input"));
}

TEST_F(ForeignFiles, TestExamplesFollowListedOnes) {
  write({{"more.n", "t(a). t(b)."}, {"t.csv", "key,class\nc,pos\nd,neg\n"}, {"none.pl", "% nothing"}});
  engine.load_example_text("pos(t(a)).");
  EXPECT_THAT(hold_out("more.n"), ElementsAre(2, 3));
  EXPECT_THAT(hold_out("t.csv"), ElementsAre(4, 5));
  EXPECT_THAT([&] { hold_out("none.pl"); }, ThrowsMessage<InputError>(HasSubstr("there are no examples")));
  EXPECT_THAT(examples(), ElementsAre("+t(a)", "-t(a)", "-t(b)", "+t(c)", "-t(d)"));
}

TEST_F(ForeignFiles, TestExamplesFollowPredictedOnes) {
  write({{"facts.kb", "t(b, y). t(a, x)."}, {"sizes.kb", "size(c, 1)."}, {"listed.pl", "t(d, y)."}});
  load("t.kb", "t(a, x). t(K, z) :- size(K, _). size(e, 2).");
  load("t.s", "predict(t(+, -)).");
  EXPECT_THAT(hold_out("facts.kb"), ElementsAre(3, 4));
  EXPECT_THAT(hold_out("sizes.kb"), ElementsAre(5));
  EXPECT_THAT(hold_out("listed.pl"), ElementsAre(6));
  engine.load_text("other(1).");
  EXPECT_THAT(examples(), ElementsAre("t(a, x)", "t(e, z)", "t(b, y)", "t(a, x)", "t(c, z)", "t(d, y)"));
}

TEST_F(ForeignFiles, TestExamplesFollowModelBlocks) {
  write({{"more.pl", "begin(model(1)). red. end(model(1))."}, {"keyed.f", "t(a)."}});
  load("t.kb", "begin(model(1)). blue. end(model(1)). begin(model(2)). red. end(model(2)).");
  EXPECT_THAT(hold_out("t.kb"), ElementsAre(3, 4));
  EXPECT_THAT(hold_out("more.pl"), ElementsAre(5));
  EXPECT_THAT(answers(engine, "?- red."), ElementsAre("2 4 5"));
  EXPECT_THAT([&] { hold_out("keyed.f"); }, ThrowsMessage<InputError>(EndsWith("but t(a) is not one")));
}

TEST_F(ForeignFiles, ATestFolderAddsOnlyTheClausesThatAreNew) {
  const std::string background = "mode: red(+key).\nwarm(X) :- red(X).";
  write({{"train/train_bk.txt", background},
         {"train/train_facts.txt", "red(a)."},
         {"train/train_pos.txt", "t(a)."},
         {"train/train_neg.txt", "t(b)."},
         {"test/test_bk.txt", background},
         {"test/test_facts.txt", "red(a). red(c)."},
         {"test/test_pos.txt", "t(c)."},
         {"popper/bk.pl", "red(b)."},
         {"popper/exs.pl", "pos(t(a))."}});
  open(".");
  EXPECT_THAT(hold_out("."), ElementsAre(3));
  EXPECT_EQ(solutions("warm(_)"), 2U);
  EXPECT_EQ(engine.settings().size(), 1U);
  EXPECT_THAT(warnings, IsEmpty());
  EXPECT_THAT(hold_out("popper"), ElementsAre(4));
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("t(a) is among the other examples too")));
  EXPECT_THAT(examples(), ElementsAre("+t(a)", "-t(b)", "+t(c)", "+t(a)"));
}

}  // namespace
}  // namespace hotpack::tests
