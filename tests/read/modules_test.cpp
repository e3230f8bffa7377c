// Whose predicate a call reaches: a module's, the user's, the library's or a built-in.
#include <gmock/gmock.h>

#include "tests/support/loading.hpp"

namespace hotpack::tests {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::ThrowsMessage;

class Modules : public Loading {};

TEST_F(Modules, KeepTheirPrivatePredicatesApart) {
  load("a.pl",
       ":- module(a, [of_a/1]). of_a(X) :- helper(X). :- of_a(_) -> true ; true. helper(1). last(_, mine).");
  load("b.pl", ":- module(b, [of_b/1]). of_b(X) :- helper(Y), last([0, Y], X). helper(2).");
  load("main.pl", "helper(3). of_user(X) :- helper(X).");
  EXPECT_TRUE(
      holds("findall(X, (of_a(X) ; of_b(X) ; of_user(X) ; a:helper(X) ; b:of_user(X)), [1, 2, 3, 1, 3])"));
  EXPECT_TRUE(holds("last([1, 2], 2), a:last([1], mine)"));
}

TEST_F(Modules, ReachTheirOwnThroughEveryKindOfCall) {
  const Lines goals{"findall(Y, own(Y), [X])",
                    "call(own, X)",
                    "G =.. [own, X], G",
                    "maplist(own, [X])",
                    "maplist([Y]>>own(Y), [X])",
                    "call(\\Y^own(Y), X)",
                    "setof(Y, Z^(own(Y), member(Z, [1, 2])), [X])",
                    "phrase((word(X), []), [])",
                    "clause(own(X), true)",
                    "catch((own(X), ! ; X = 0), _, fail)",
                    "aggregate_all(max(Y), own(Y), X)",
                    "freeze(V, own(X)), V = 1",
                    "call_with_depth_limit(own(X), 3, _)",
                    "apply(own, [X])",
                    "tabled(X)",
                    "current_predicate(word/3), current_predicate(word, _), own(X)"};
  std::string module = ":- module(m, [way/2]). :- table tabled/1.\n";
  for (std::size_t way = 0; way < goals.size(); ++way)
    module += "way(" + std::to_string(way) + ", X) :- " + goals[way] + ".\n";
  const std::string path =
      folder.write("m.pl", module + "own(1). word(X) --> {own(X)}. tabled(X) :- own(X).");
  for (const Configuration& configuration : every_mode()) {
    engine = make_engine(configuration.options, ":- use_module('" + path + "'). own(2). tabled(2).",
                         numbered_examples(2));
    const std::string queries =
        "e(X) :- way(0, Y), Y == X. " + repeat("e(X) :- way({0}, Y), Y == X. ", goals.size() - 1);
    EXPECT_EQ(answers(engine, queries), Lines(goals.size(), "1")) << configuration;
  }
}

TEST_F(Modules, AssertIntoTheirOwnPredicates) {
  load("a.pl",
       ":- module(a, [note_a/1, notes_a/1, shared/1]). :- dynamic seen/1, shared/1. "
       "note_a(X) :- assertz(seen(X)). notes_a(Xs) :- findall(X, retract(seen(X)), Xs).");
  load("b.pl",
       ":- module(b, [note_b/1, has_b/1]). note_b(X) :- assertz(seen(X)), assertz(shared(X)). has_b(X) :- "
       "seen(X).");
  EXPECT_TRUE(holds(
      "note_a(1), note_b(2), assertz(seen(3)), assertz(c:seen(4)), notes_a([1]), findall(X, has_b(X), [2]), "
      "findall(X, seen(X), [3]), findall(X, c:seen(X), [4]), shared(2)"));
  EXPECT_TRUE(holds("findall(X, c:seen(X), [4]), retractall(b:seen(_)), \\+ has_b(_), seen(3)"));
  EXPECT_THAT(warnings, IsEmpty());
}

TEST_F(Modules, AMetaPredicateCallsInItsCallersModule) {
  load("m.pl",
       ":- module(m, [each/2]). :- meta_predicate each(1, ?). "
       "each(G, Xs) :- walk(Xs, G). walk([], _). walk([X|Xs], G) :- call(G, X), walk(Xs, G). ok(m).");
  load("n.pl", ":- module(n, [of_n/1]). of_n(X) :- each(ok, [X]). ok(n).");
  load("main.pl", "ok(user).");
  EXPECT_TRUE(holds("each(ok, [X]), of_n(Y), each(m:ok, [Z]), [X, Y, Z] == [user, n, m]"));
}

TEST_F(Modules, QualifiedClausesStayApartAndKeepTheirFilesBody) {
  load("a.pl",
       "train:p(a). test:p(b). train:q(X) :- r(X). test:(q(X) :- r(X)). r(1). train:r(2). test:r(3).");
  EXPECT_TRUE(
      holds("findall(X, train:p(X), [a]), findall(X, test:p(X), [b]), findall(X, (train:q(X) ; test:q(X)), "
            "[1, 3])"));
  EXPECT_THAT(engine.prove("p(_)").reason, AllOf(HasSubstr("p/1"), HasSubstr("does not export")));
  EXPECT_TRUE(engine.remove_clause(Term::parse("train:p(a)")));
  EXPECT_TRUE(holds("\\+ train:p(_), test:p(b)"));
}

TEST_F(Modules, TheLibraryIsReachedByItsNameOrAnImport) {
  load("m.pl", ":- module(m, [first/2]). :- use_module(library(lists)). first(X, Xs) :- member(X, Xs), !.");
  load("main.pl", "member(ann, choir).");
  EXPECT_TRUE(
      holds("first(1, [1]), lists:member(1, [1]), maplist(lists:member(1), [[1]]), \\+ member(1, [1])"));
  EXPECT_TRUE(holds("assertz(last(a, b)), lists:last([1], 1), \\+ last([1], 1)"));
}

TEST_F(Modules, AnImportBringsOnlyItsOwnLibrary) {
  load("m.pl",
       ":- module(m, [singer/1]). :- use_module(library(apply)). singer(X) :- member(X, choir), "
       "maplist(atom, [X]).");
  load("main.pl", "member(ann, choir). maplist(none, none).");
  EXPECT_TRUE(holds("singer(ann)"));
}

TEST_F(Modules, GetTheFilesThatAreLoadedIntoThem) {
  folder.write("one.pl", "h(1).");
  folder.write("two.pl", "h(2).");
  const std::string three = folder.write("three.pl", "h(3).");
  load("i.pl", ":- module(i, []). :- include(one).");
  load("j.pl", ":- module(j, []). :- include(one).");
  load("main.pl", ":- train:consult(one), consult(test:two). :- dynamic h/1. h(0).");
  EXPECT_TRUE(holds("late:consult('" + three + "'), \\+ retract(other:h(_))"));
  EXPECT_TRUE(holds("findall(X, (member(M, [i, j, train, test, late, user]), M:h(X)), [1, 1, 1, 2, 3, 0])"));
}

TEST_F(Modules, AnExportedNameHasOneDefinition) {
  load("m.pl", ":- module(m, [p/1]). p(1).");
  EXPECT_THAT(refusal("n.pl", ":- module(n, [p/1]).\np(2)."),
              ThrowsMessage<InputError>(HasSubstr("n.pl:2:1: p/1 is also defined in module m")));
  EXPECT_THAT(refusal("u.pl", "p(2)."), ThrowsMessage<InputError>(HasSubstr("also defined in module m")));
}

TEST_F(Modules, ATableMayHaveTheNameOfABuiltIn) {
  load("a.pl",
       "near(X) :- close(X, _). :- dynamic number/1.\nnumber(one). number(two).\nclose(one, two). sort(two, "
       "noun).");
  engine.load_example_text("e(one). e(two). e(3).");
  EXPECT_THAT(answers(engine,
                      "e(X) :- number(X). e(X) :- near(X). e(X) :- findall(Y, sort(Y, _), [X]). "
                      "e(X) :- system:number(X). e(X) :- setof(Y, member(Y, [X, 3]), [_])."),
              ElementsAre("1 2", "1", "2", "3", "3"));
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("a.pl:2:1: warning: number/1 is built in"),
                                    HasSubstr("close/2"), HasSubstr("sort/2")));
  for (int number = 0; const char* clause : {"atom(X) :- p(X).", "a = b.", "findall(a, b, c).", "a, b."})
    EXPECT_THAT(refusal(std::to_string(++number) + ".pl", clause),
                ThrowsMessage<InputError>(HasSubstr("cannot be redefined")));
}

}  // namespace
}  // namespace hotpack::tests
