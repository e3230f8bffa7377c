// What explain lists of parts, shapes, clusters and collections. A shape's or cluster's listing is also the
// key of its machine code, so whatever changes that code must show in it.
#include <gmock/gmock.h>

#include "tests/support/engines.hpp"

namespace hotpack::tests {
namespace {

constexpr const char* kTrains = R"(
  car(1, a). car(1, b). car(2, c).
  long(a). long(c).
  load(a, box, 3). load(b, drum, 1). load(c, box, 2).
  same(a, a). same(b, c).
  odd(C) :- load(C, _, N), N mod 2 =:= 1.
  size([], 0).
  size([_|T], N) :- size(T, M), N is M + 1.
  first(X, [X|_]).
  starts(L) :- first(X, L), \+ X = a, !.
)";

std::string listing(bool Explanation::* section, std::string_view queries, const Options& options = {}) {
  Explanation what{
      .tree = false, .wam = false, .control_flow = false, .llvm_ir = false, .machine_code = false};
  what.*section = true;
  Engine engine = make_engine(options, kTrains, "e(1). e(2).");
  Batch batch = engine.batch();
  batch.add(queries);
  return "\n" + engine.explain(batch, what);
}

TEST(Listings, AChainOfScansIsOneShape) {
  EXPECT_EQ(listing(&Explanation::shapes, "e(T) :- car(T, C), long(C)."), R"(
== Shape of b1
unit of 1 term
  example_match: width 1, column 0 to T0, outlined children

== Shape of b2
unit of 2 terms
  table_scan: width 2, dense index, key T0, column 1 to T1, 1 inlined
    table_scan: width 1, column 0 is T1, leaves

)");
}

TEST(Listings, FusedStepsInlineWhatMostMembersShare) {
  EXPECT_EQ(listing(&Explanation::shapes, R"(
    e(T) :- car(T, C), load(C, box, N), N > 1.   e(T) :- car(T, C), load(C, box, N), N > 2.
    e(T) :- car(T, C), load(C, drum, N), N < 2.  e(T) :- car(T, C), load(C, sack, _).
    e(T) :- car(T, C), same(D, D).)"),
            R"(
== Shape of b1
unit of 1 term
  example_match: width 1, column 0 to T0, outlined children

== Shape of b2
unit of 3 terms
  table_scan: width 2, dense index, key T0, column 1 to T1, 2 inlined
    table_scan: width 3, dense index, key T1, column 2 to T2, member by column 1, leaves, 1 inlined
      threshold_search: key T2, leaves
    table_scan: width 2, column 1 is column 0, leaves

)");
}

TEST(Listings, WithoutTableInstructionsEachGoalIsACall) {
  EXPECT_EQ(listing(&Explanation::shapes, "e(T) :- load(_, box, N), N > T.",
                    {.optimizations = Optimizations::none()}),
            R"(
== Shape of b1
goal_call, with children

== Shape of b2
goal_call of a table: 3 arguments, outputs 101, with children

== Shape of b3
goal_call of the comparison b_greater

== Shape of the entry of each call
entry of a goal_call

)");
}

TEST(Listings, ARecursiveRuleSwitchesOnItsList) {
  EXPECT_THAT(listing(&Explanation::shapes, "e(T) :- size([a], T)."), testing::EndsWith(R"(
== Cluster of size/2
cluster: arity 2, variables 6, blanks 0
  alternatives by V0: '[]' to 0, list to 2, unbound to 1, others to fail
    0, else fail
      sequence
        unify(V0, '[]')
        unify(V1, 0)
    1, else 2
      sequence
        unify(V0, '[]')
        unify(V1, 0)
    2, else fail
      sequence
        unify(V0, list(V3, V4))
        charge 1
        call frame 2 self(V4, V5)
        unify(V1, +(V5, 1))

)"));
}

TEST(Listings, AClusterInlinesSmallRulesAndNegation) {
  EXPECT_THAT(listing(&Explanation::shapes, "e(T) :- starts([T])."), testing::HasSubstr(R"(
== Cluster of starts/1
% inlines first/2
cluster: arity 1, variables 7, blanks 1
  scope V1
    sequence
      charge 1
      unify(V0, list(V2, V4))
      scope V5
        alternatives to 0
          0, else 1
            sequence
              unify(V2, atom#0)
              cut V5
              fail
          1, else fail
            sequence
      cut V1

)"));
}

TEST(Listings, EqualPartsAreListedOnceAndOtherQueriesRunWhole) {
  const char* const queries = R"(
    e(T) :- car(T, C), car(T, D), long(D), odd(C).
    e(T) :- car(T, X), long(X).
    e(T) :- car(T, C), size([C], T).
    e(T) :- car(T, C), assertz(seen(C)).
    program([(e(T) :- car(T, _))]).)";
  EXPECT_EQ(listing(&Explanation::parts, queries), R"(
== Parts
part 1: e(A) :- car(A, B), long(B)
part 2: e(A) :- car(A, B), odd(B)
query 1 = part 1 and part 2
query 2 = part 1
query 3 runs whole
query 4 runs whole
query 5 runs whole

)");
  EXPECT_EQ(listing(&Explanation::parts, queries, {.optimizations = {.answer_reuse = false}}), "\n");
}

TEST(Listings, ACollectionMovesWhatReachedBranchesEmbed) {
  EXPECT_EQ(listing(&Explanation::collection, "e(T) :- load(C, box, T), odd(C). e(T) :- car(T, z), odd(z)."),
            R"(
== A collection
the heap has 28 cells before, and 18 after
b1, embedded term 0: &A moves from cell 11 to cell 1
b2, embedded term 0: &A moves from cell 11 to cell 1
b2, embedded term 1: &box moves from cell 14 to cell 4
b2, embedded term 2: &B moves from cell 12 to cell 2
b3, embedded term 0: &A moves from cell 11 to cell 1
b3, embedded term 1: &z moves from cell 15 to cell 5
b5, embedded term 0: &odd(B) moves from cell 18 to cell 8

)");
}

}  // namespace
}  // namespace hotpack::tests
