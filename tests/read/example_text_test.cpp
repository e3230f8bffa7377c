// Prolog files of examples are programs, and Popper's are SWI-Prolog's.
#include <gmock/gmock.h>

#include "tests/support/loading.hpp"

namespace hotpack::tests {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

class ExampleTexts : public Loading {
 protected:
  void load_task(std::string_view background, std::string_view examples) {
    restart({});
    folder.write("t/bk.pl", background);
    folder.write("t/exs.pl", examples);
    engine.load(folder.path() / "t");
  }
  Lines listed() const {
    Lines lines;
    lines.reserve(engine.example_count());
    for (ExampleNumber number = 1; number <= engine.example_count(); ++number)
      lines.push_back((engine.label(number) == Label::Negative ? "-" : "") + engine.example_text(number));
    return lines;
  }
};

TEST_F(ExampleTexts, ObeyTheirDirectivesAndKeepTheirOrder) {
  folder.write("t/more.pl", "neg(f(2)).");
  load_task("",
            ":- op(700, xfx, to). pos(f(1)). :- discontiguous pos/1. :- include(more). pos(f(3 to 4)). "
            ":- if(fail). pos(f(5)). :- endif.");
  EXPECT_THAT(listed(), ElementsAre("f(1)", "-f(2)", "f(3 to 4)"));
  engine.load_example_text(":- op(700, xfx, from). 6 from 7.");
  EXPECT_THAT(listed(), ElementsAre("6 from 7"));
}

TEST_F(ExampleTexts, MayGiveExamplesByRulesAndLeaveNoLabelsAmongTheFacts) {
  load_task("n(1). n(2). n(3).",
            ":- dynamic pos/1. pos(f(2)). extra(4). neg(f(X)) :- n(X), \\+ pos(f(X)). :- forall(extra(X), "
            "assertz(pos(f(X)))).");
  EXPECT_THAT(listed(), ElementsAre("f(2)", "f(4)", "-f(1)", "-f(3)"));
  EXPECT_TRUE(holds("extra(4), \\+ pos(_), \\+ neg(_)"));
}

TEST_F(ExampleTexts, GiveWhatPrologWouldFindInThem) {
  load_task("", ":- dynamic neg/1. pos(f(1)). neg(f(1)). neg(f(2)). :- retract(neg(f(1))).");
  EXPECT_THAT(listed(), ElementsAre("f(1)", "-f(2)"));
  load_task("", "pos(f(1)). pos(f(X)) :- member(X, [2, 3]), !. pos(f(4)).");
  EXPECT_THAT(listed(), ElementsAre("f(1)", "f(2)"));
  load_task("", "term_expansion(yes(X), pos(f(X))). yes(1). neg(f(2)).");
  EXPECT_THAT(listed(), ElementsAre("f(1)", "-f(2)"));
}

TEST_F(ExampleTexts, AndPredictedOnesEndThoughTheirRulesDoNot) {
  for (const auto& [name, text] : {std::pair("e.pl", "pos(X) :- repeat, X == 1."),
                                   std::pair("e.s", "predict(y(+k, -c)). y(K, _) :- repeat, K == 1.")}) {
    restart({.budget = {.inferences = 1000}});
    const std::string path = folder.write(name, text);
    const auto count = [&] {
      path.ends_with(".s") ? engine.load(path) : engine.load_examples(path);
      engine.example_count();
    };
    EXPECT_THAT(count, ThrowsMessage<InputError>(HasSubstr("max_inferences")));
  }
}

TEST_F(ExampleTexts, LeaveTheDatasOwnPosAlone) {
  load_task("pos(left).", "pos(f(1)). :- true. neg(f(2)).");
  EXPECT_THAT(listed(), ElementsAre("f(1)", "-f(2)"));
  EXPECT_TRUE(holds("findall(X, pos(X), [left])"));
  EXPECT_THAT([&] { load_task("pos(left).", "\nneg(f(X)) :- X = 1."); },
              ThrowsMessage<InputError>(HasSubstr("exs.pl:2:1: a rule cannot")));
}

TEST_F(ExampleTexts, RefuseARuleThatStopsOrGivesAVariable) {
  EXPECT_THAT([&] { load_task("", "neg(f(X)) :- gone(X)."); },
              ThrowsMessage<InputError>(HasSubstr("neg/1 stopped")));
  EXPECT_THAT([&] { load_task("", "neg(f(_)) :- true, true."); },
              ThrowsMessage<InputError>(HasSubstr("must be ground")));
}

TEST_F(ExampleTexts, PoppersHaveStringsHoweverTheyAreNamed) {
  load_task("is_text(X) :- string(X), X == \"a\".", "pos(f(\"a\")). neg(f(b)).");
  EXPECT_THAT(answers(engine, "f(X) :- is_text(X). f(\"a\")."), ElementsAre("1", "1"));
  restart({});
  engine.load(folder.path() / "t/bk.pl");
  engine.load_examples(folder.path() / "t/exs.pl");
  EXPECT_THAT(answers(engine, "f(X) :- is_text(X)."), ElementsAre("1"));
}

}  // namespace
}  // namespace hotpack::tests
