// Which candidates each kind of declaration gives.
#include <gmock/gmock.h>

#include "tests/support/engines.hpp"

namespace hotpack::tests {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

constexpr const char* kParts = R"(
  part(1, a).  part(2, b).  part(3, c).  part(4, d).
  kind(a, gear).  kind(b, gear).  kind(c, belt).  kind(d, belt).  kind(e, fuse).
  mass(1, 1.0).  mass(2, 2.0).  mass(3, 6.0).  mass(4, 7.0).
  job(1, fix).  job(2, fix).  job(3, scrap).  job(4, scrap).
)";

class Declarations : public testing::Test {
 protected:
  // The bodies of the first batch.
  Lines candidates(const std::string& settings) {
    Engine engine;
    engine.on_warning([&](const std::string& message) { warnings.push_back(message); });
    engine.load_text(kParts);
    engine.load_text("predict(job(+machine, -job)).\n" + settings, "parts.s");
    Lines bodies;
    const auto note = [&](const Batch& batch) {
      for (std::size_t query = 0, first = bodies.empty() ? batch.size() : 0; query < first; ++query)
        bodies.push_back(Term::parse(batch.text(query))[1].text());
    };
    derived = engine.learn({.on_batch = note}).derived_language;
    return bodies;
  }

  std::string error_of(const std::string& settings) {
    try {
      candidates(settings);
    } catch (const InputError& error) {
      return error.what();
    }
    return "no error";
  }

  Lines warnings;
  std::string derived;
};

TEST_F(Declarations, MarksChooseOldAndNewVariables) {
  EXPECT_THAT(candidates("rmode(part(+M, -P))."), ElementsAre("part(A, B)"));
  EXPECT_THAT(candidates("rmode(part(+M, +-P))."), ElementsAre("part(A, B)", "part(A, A)"));
  EXPECT_THAT(candidates("rmode(part(+M, + -P))."), ElementsAre("part(A, B)", "part(A, A)"));
  EXPECT_THAT(candidates("rmode((part(+M, P), kind(P, _)))."), ElementsAre("part(A, B), kind(B, _)"));
}

TEST_F(Declarations, TypesKeepVariablesApart) {
  const std::string types =
      "typed_language(yes). type(part(machine, part)). type(kind(part, kind)). type(X = X).";
  EXPECT_THAT(candidates(types + " rmode(part(+M, +-P)). rmode(kind(+P, -K))."), ElementsAre("part(A, B)"));
  EXPECT_THAT(candidates(types + " rmode(part(+M, -P)). lookahead(part(_, _), +X = +Y)."),
              ElementsAre("part(A, B)", "part(A, B), A = A", "part(A, B), B = B"));
}

TEST_F(Declarations, AMarkMayBeBareOrNameAType) {
  EXPECT_THAT(candidates("rmode(part(+, +-))."), ElementsAre("part(A, B)", "part(A, A)"));
  EXPECT_THAT(
      candidates(
          "warmode(part(+machine, +-part)). warmode(kind(+part, #kind)). warmode(0: mass(+machine, -kg)). "
          "auto_lookahead(part(_, P), [P])."),
      ElementsAre("part(A, B)", "part(A, B), kind(B, gear)", "part(A, B), kind(B, belt)"));
  EXPECT_THAT(candidates("typed_language(yes). type(part(machine, part)). rmode(part(+first, +-second))."),
              ElementsAre("part(A, B)"));
  EXPECT_THAT(candidates("rmode((mass(+M, -V), V > -inf))."), ElementsAre("mass(A, B), B > -inf"));
  EXPECT_THAT(warnings, IsEmpty());
}

TEST_F(Declarations, ABackslashMakesAVariableDifferFromTheOthersOfItsType) {
  EXPECT_THAT(candidates("warmode((part(+machine, -part), kind(\\part, -kind)))."),
              ElementsAre("part(A, B), kind(C, D), C \\== B"));
  EXPECT_THAT(candidates("warmode(part(+machine, -part)). lookahead(part(M, _), part(M, \\part))."),
              ElementsAre("part(A, B)", "part(A, B), part(A, C), C \\== B"));
  EXPECT_THAT(warnings, IsEmpty());
}

TEST_F(Declarations, BoundsMayBeInfinite) {
  EXPECT_THAT(candidates("max_depth(inf). rmode(inf: #(inf*inf*X: kind(X, belt), part(+M, X)))."),
              ElementsAre("part(A, c)", "part(A, d)"));
}

TEST_F(Declarations, ExhaustiveLookaheadGoesOnFromEveryMode) {
  EXPECT_THAT(candidates("exhaustive_lookahead(1). max_lookahead(0). warmode(part(+machine, -part)). "
                         "warmode(kind(+part, #[gear]))."),
              ElementsAre("part(A, B)", "part(A, B), kind(B, gear)"));
}

TEST_F(Declarations, ThresholdsMayPartTheValuesEqually) {
  EXPECT_THAT(candidates("discretize(equal_freq). discretize(bounds(3)). to_be_discretized(mass(_, X), [X])."
                         " rmode(#(C: threshold(mass(_, Y), [Y], C), (mass(+M, -V), V < C)))."),
              ElementsAre("mass(A, B), B < 1.5", "mass(A, B), B < 4.0", "mass(A, B), B < 6.5"));
}

TEST_F(Declarations, WhatIsNotUsedIsNamedOnce) {
  candidates(
      "rmode(part(+M, _)). report_timings(on).\nm_estimate(m(2)). m_estimate(m(2)).\n"
      "rmode(worn(+M)). rmode(worn(-M)).\ntype(part(a, b)). type(kind(b, c)).");
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("3:1: warning: the setting m_estimate(m(2))"),
                                    HasSubstr("5:1: warning: type/1 is ignored without typed_language(yes)"),
                                    HasSubstr("4:1: warning: this mode is dropped, since worn/1")));
}

TEST_F(Declarations, ACountLimitsTheUsesOnAPath) {
  EXPECT_THAT(candidates("rmode(0: part(+M, -P)). rmode(1: +M = 3)."), ElementsAre("A = 3"));
  EXPECT_THAT(candidates("rmode(1: part(+M, -P)). auto_lookahead(part(_, P), [P])."),
              ElementsAre("part(A, B)"));
  EXPECT_THAT(candidates("rmode(2: part(+M, -P)). auto_lookahead(part(_, P), [P])."),
              ElementsAre("part(A, B)", "part(A, B), part(B, C)"));
}

TEST_F(Declarations, ConstantsAreListedFoundOrGenerated) {
  EXPECT_THAT(candidates("rmode(part(+M, #[b, z]))."), ElementsAre("part(A, b)", "part(A, z)"));
  EXPECT_THAT(candidates("rmode((part(+M, P), kind(P, #)))."),
              ElementsAre("part(A, B), kind(B, gear)", "part(A, B), kind(B, belt)"));
  EXPECT_THAT(candidates("rmode(#(2*1*X: part(M, X), part(+M, X)))."),
              ElementsAre("part(A, a)", "part(A, c)"));
  EXPECT_THAT(candidates("rmode(#(1*2*X: kind(X, _), part(+M, X)))."),
              ElementsAre("part(A, a)", "part(A, b)"));
  EXPECT_THAT(candidates("rmode(#(A: some(A), part(+M, A))). some(d)."), ElementsAre("part(A, d)"));
  EXPECT_THAT(warnings, IsEmpty());
}

TEST_F(Declarations, LookaheadGoesAsFarAsAllowed) {
  const std::string language =
      "rmode(part(+M, -P)). lookahead(part(_, P), kind(P, -K)). lookahead(kind(_, K), K = #[gear]).";
  EXPECT_THAT(candidates(language + " max_lookahead(0)."), ElementsAre("part(A, B)"));
  EXPECT_THAT(candidates(language), ElementsAre("part(A, B)", "part(A, B), kind(B, C)"));
  EXPECT_THAT(candidates(language + " max_lookahead(2)."), Contains("part(A, B), kind(B, C), C = gear"));
}

TEST_F(Declarations, NumbersBecomeThresholds) {
  const std::string declared = "to_be_discretized(mass(_, X), [X]). ";
  EXPECT_THAT(candidates(declared + "rmode(#(C: threshold(mass(_, Y), [Y], C), (mass(+M, -V), V < C)))."),
              ElementsAre("mass(A, B), B < 4.0"));
  EXPECT_THAT(
      candidates(declared +
                 "rmode(#(1*9*C: (discretized(mass(_, Y), [Y], L), member(C, L)), (mass(+M, -V), V > C)))."),
      ElementsAre("mass(A, B), B > 4.0"));
  EXPECT_THAT(error_of("rmode(#(C: threshold(mass(_, Y), [Y], C), mass(+M, C)))."),
              HasSubstr("parts.s:2:1: there is no to_be_discretized"));
}

TEST_F(Declarations, AlephsModesFollowTheirDeterminations) {
  const std::string modes =
      ":- modeb(*, part(+machine, -part)). :- modeb(1, kind(+part, #kind)). :- modeb(1, mass(+machine, "
      "#real)).";
  EXPECT_THAT(candidates(modes + " :- determination(job/2, part/2). :- determination(job/2, kind/2)."),
              ElementsAre("part(A, B)", "part(A, B), kind(B, gear)", "part(A, B), kind(B, belt)"));
  EXPECT_THAT(candidates(modes), Contains("mass(A, 6.0)"));
  EXPECT_THAT(candidates(":- modeb(1, mass(+machine, -real)). :- modeb(1, +real >= #real)."),
              Contains("mass(A, B), B >= 6.0"));
}

TEST_F(Declarations, AModeOfAnUnknownPredicateOrTheTargetIsDropped) {
  EXPECT_THAT(candidates("rmode(part(+M, _)).\nrmode(\\+ worn(+M)).\n:- modeb(1, job(+machine, #job))."),
              ElementsAre("part(A, _)"));
  EXPECT_THAT(
      warnings,
      ElementsAre("parts.s:3:1: warning: this mode is dropped, since worn/1 is not defined",
                  "parts.s:4:1: warning: this mode is dropped, since job/2 is what is to be learned"));
}

TEST_F(Declarations, ASettingThatIsNotSupportedIsNamed) {
  candidates(
      "rmode(part(+M, _)). talking(3). "
      "sampling_strategy(none).\nsampling_strategy(fixed(100)).\nheuristic(mdl).");
  EXPECT_THAT(
      warnings,
      ElementsAre(
          HasSubstr("parts.s:3:1: warning: the setting sampling_strategy(fixed(100)) is not supported"),
          HasSubstr("parts.s:4:1: warning: the setting heuristic(mdl) is not supported")));
}

TEST_F(Declarations, AMalformedOneIsAnErrorWithItsPlace) {
  EXPECT_EQ(error_of("minimal_cases(few)."), "parts.s:2:1: expected an integer of at least 0, found few");
  EXPECT_EQ(error_of("rmode(7)."), "parts.s:2:1: expected a goal in this mode, found 7");
  EXPECT_THAT(error_of("classes([fix, fix])."),
              HasSubstr("parts.s:2:1: expected a list of different classes"));
  EXPECT_THAT(error_of("confidence_level(25)."), HasSubstr("parts.s:2:1: expected a number above 0"));
}

TEST_F(Declarations, WithoutAnyTheLanguageIsDerivedAndCanBeSaved) {
  const Lines first = candidates("");
  EXPECT_THAT(first, Contains("part(A, B), kind(B, gear)"));
  EXPECT_THAT(first, Contains("mass(A, B), B =< 4.0"));
  EXPECT_THAT(derived, Not(HasSubstr("job")));
  EXPECT_EQ(candidates(std::string(derived)), first);
  EXPECT_EQ(derived, "");
  EXPECT_THAT(warnings, IsEmpty());
}

TEST(DerivedLanguage, LeavesOutWhatGivesTheClassAway) {
  Engine engine;
  engine.load_text(R"(
    grade(M, good) :- passed(M).  grade(M, bad) :- score(M, _), \+ passed(M).
    passed(M) :- score(M, S), S > 5.
    score(a, 9).  score(b, 8).  score(c, 1).  score(d, 2).
    good(a).  good(b).
    verdict(a, good).  verdict(b, good).  verdict(c, bad).  verdict(d, bad).
    colour(a, red).  colour(b, red).  colour(c, blue).  colour(d, blue).
  )");
  engine.load_text("predict(grade(+m, -grade)).", "grades.s");
  const Learned learned = engine.learn();
  for (const char* leak : {"grade(", "score(", "good(", "verdict(", "predict("})
    EXPECT_THAT(learned.derived_language, Not(HasSubstr(leak)));
  EXPECT_THAT(tree_of(learned).text(), HasSubstr("colour(A, red) ?"));
}

}  // namespace
}  // namespace hotpack::tests
