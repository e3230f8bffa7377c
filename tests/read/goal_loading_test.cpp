// Files that a goal loads while it runs, and the libraries that files ask for.
#include <gmock/gmock.h>

#include "tests/support/engines.hpp"
#include "tests/support/files.hpp"

namespace hotpack::tests {
namespace {

using testing::HasSubstr;

class GoalLoading : public testing::TestWithParam<const char*> {
 protected:
  std::string output_of(const std::string& program) {
    folder.write("main.pl", program);
    const CommandResult result = folder.run(std::string("hotpack run main.pl -g go ") + GetParam());
    return result.output + result.errors;
  }

  TemporaryFolder folder;
};

TEST_P(GoalLoading, RunsTheDirectivesOfAFileAndOfThoseThatItNames) {
  folder.write("sub/a.pl", ":- note(a). :- [b]. :- op(200, xfy, to). p(1 to 2).");
  folder.write("sub/b.pl", ":- dynamic seen/1. seen(b). :- note(c).");
  EXPECT_EQ(output_of(R"(
    note(X) :- assertz(seen(X)).
    go :- note(start), consult('sub/a'), p(P), findall(X, seen(X), L), print(P-L).)"),
            "1 to 2-[start,a,b,c]");
}

TEST_P(GoalLoading, LetsCallsThatAreUnderWayGoOnWithTheirClauses) {
  folder.write("more.pl", repeat("fact({0}). rule(X) :- X = new({0}). ", 2000));
  EXPECT_EQ(output_of(R"(
    :- dynamic made/1.
    fact(a). fact(b). rule(X) :- X = c. rule(X) :- X = d.
    count(Goal, N) :- findall(x, Goal, L), length(L, N).
    go :- assertz(made(e)), assertz(made(f)), Load = ensure_loaded(more),
          forall((fact(A), rule(B), atom(B), made(C), call(Load)), (write(A), write(B), write(C), write(' '))),
          count(fact(_), F), count(rule(_), R), print(F-R).)"),
            "ace acf ade adf bce bcf bde bdf 2002-2002");
}

TEST_P(GoalLoading, ReplacesWhatTheSameFileGaveBefore) {
  folder.write("a.pl", ":- write(a). :- [b]. p(1). r(X) :- p(X).");
  folder.write("b.pl", ":- write(b). :- dynamic q/1. q(2).");
  EXPECT_EQ(
      output_of(
          "go :- [a], assertz(q(3)), consult(a), ensure_loaded(a), findall(X, (r(X) ; q(X)), L), print(L)."),
      "abab[1,2]");
}

TEST_P(GoalLoading, MakesTheRunningClauseReadyForConstraints) {
  folder.write("a.pl", "other(X, Y) :- dif(X, Y).");
  EXPECT_EQ(
      output_of(
          "prepare :- consult(a). go :- prepare, other(X, 1), ( X = 1 -> write(same) ; write(other) )."),
      "other");
}

TEST_P(GoalLoading, RaisesErrorsThatNameTheirPlace) {
  folder.write("a.pl", "p(1).\np(2 3).");
  EXPECT_THAT(output_of("go :- catch(consult(a), error(E, _), print(E)), p(1), write(kept)."),
              testing::ContainsRegex("a.pl:2:5: .*kept"));
  EXPECT_THAT(output_of("go :- catch(consult(none), error(E, _), print(E))."),
              HasSubstr("existence_error(source_sink,none)"));
  folder.write("b.pl", ":- write(bye), halt.");
  EXPECT_EQ(output_of("go :- consult(b), write(on)."), "bye");
}

INSTANTIATE_TEST_SUITE_P(Tiers, GoalLoading,
                         testing::Values("--mode lazy", "--mode lazy --gc-stress 50", "--mode native"));

TEST(Time, IsReportedOnStandardError) {
  const TemporaryFolder folder;
  folder.write("a.pl", "");
  const CommandResult result = folder.run("hotpack run a.pl -g 'time(member(X, [a])), print(X)'");
  EXPECT_EQ(result.output, "a");
  EXPECT_THAT(result.errors, testing::MatchesRegex("% [0-9]+ inferences, [0-9.]+ seconds\n"));
}

TEST(Shards, KeepTablesLibrariesAndExpandedClauses) {
  const TemporaryFolder folder;
  folder.write("a.pl", R"(
    :- use_module(library(clpfd)).
    :- table far(_, min).
    term_expansion(road(A, B), [road(A, B), road(B, A)]).
    road(1, 2).
    far(1, 0).
    far(Y, D) :- far(X, C), road(X, Y), D #= C + 1.)");
  folder.write("e.pl", "e(1). e(2).");
  EXPECT_EQ(
      folder
          .run("hotpack shard a.pl --examples e.pl --shards 1 --keyed none --output out >&2 && hotpack run "
               "out/common.pl out/shard-1.pl "
               "-g 'far(2, D), findall(X, road(X, _), Xs), print(D-Xs)'")
          .output,
      "1-[1,2]");
}

TEST(QueryLoading, LastsForOneExample) {
  const TemporaryFolder folder;
  const std::string file = folder.write("a.pl", "p(2). q --> [].");
  Engine engine = make_engine({}, ":- dynamic p/1.", numbered_examples(3));
  EXPECT_EQ(answers(engine, "e(E) :- \\+ p(_), consult('" + file + "'), p(E), q([], []). e(E) :- p(E)."),
            (Lines{"2", ""}));
}

TEST(Libraries, OneThatIsMissingLeavesAnswersUndecidedAndIsNamed) {
  for (const Configuration& configuration : every_configuration()) {
    Engine engine =
        make_engine(configuration.options, ":- use_module(library(chr)). n(1). n(2).", numbered_examples(3));
    Batch batch = engine.batch();
    batch.add("e(E) :- n(E), \\+ find_chr_constraint(E)");
    batch.add("e(E) :- n(E), find_chr_constraint(E)");
    const Coverage coverage = engine.cover(batch);
    EXPECT_EQ(describe(coverage), (Lines{"?1 ?2", "?1 ?2"})) << configuration;
    EXPECT_THAT(coverage.undecided(0).front().reason, HasSubstr("there is no library(chr)"));
  }
}

TEST(Libraries, LeaveTheirNamesAndOperatorsToTheUserUntilImported) {
  Engine engine = make_engine({}, "in(1, 2). (a => b) :- true.", numbered_examples(2));
  EXPECT_EQ(answers(engine, "e(E) :- in(E, _). e(E) :- label([E]). e(_) :- current_op(_, _, #=)."),
            (Lines{"1", "?1 ?2", ""}));
}

TEST(Libraries, LoadForQueriesOnManyThreads) {
  Engine engine = make_engine({.threads = 4}, "", numbered_examples(5000));
  EXPECT_EQ(answers(engine, R"(
    e(E) :- list_to_assoc([7-x], T), get_assoc(E, T, _).
    e(E) :- dif(X, 3), X = E, X < 5.
    e(E) :- E < 3, atom_concat(sum_, list, Name), call(Name, [E], 2).)"),
            (Lines{"7", "1 2 4", "2"}));
}

TEST(Libraries, SayWhatToImportForAConstraintThatNoTextNames) {
  Engine engine = make_engine({}, "", "");
  EXPECT_THAT(engine.prove("atom_concat(di, f, Name), call(Name, X, a), X = a").reason,
              HasSubstr("library(dif)"));
  engine = make_engine({}, ":- use_module(library(dif)).", "");
  EXPECT_EQ(engine.prove("atom_concat(di, f, Name), call(Name, X, a), X = a").result, Proof::Result::Failed);
}

}  // namespace
}  // namespace hotpack::tests
