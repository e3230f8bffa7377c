// Subsumption: the forms of a clause, the cases that defeat backtracking, and the limits.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include "tests/support/engines.hpp"

namespace hotpack::tests {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::ThrowsMessage;

// Edges in both directions between all of so many nodes.
std::string clique(const char* node, int size) {
  std::string goals = "?- start";
  for (int from = 0; from < size * size; ++from) {
    if (from / size != from % size)
      goals += fmt::format(", e({0}{1}, {0}{2})", node, from / size, from % size);
  }
  return goals;
}

// Each node has an edge to each of the five in the next layer.
std::string layers(int count) {
  std::string goals = "?- start";
  for (int edge = 0; edge < 25 * (count - 1); ++edge)
    goals += fmt::format(", e(n({}, {}), n({}, {}))", edge / 25, edge % 5, (edge / 25) + 1, edge / 5 % 5);
  return goals;
}

TEST(Subsumption, KeepsHeadsAndGoalsApart) {
  EXPECT_TRUE(subsumes("p(X) :- q(X, Y)", "p(a) :- r(a), q(a, b)."));
  EXPECT_FALSE(subsumes("p(X) :- q(X, X)", "p(a) :- q(a, b)"));
  EXPECT_FALSE(subsumes("p(X) :- p(Y)", "p(a) :- q(a)"));
  EXPECT_FALSE(subsumes("q(X)", "p(a) :- q(a)"));
  EXPECT_TRUE(subsumes("p(X) :- true", "p(a)"));
  EXPECT_TRUE(subsumes("q(X), r(X)", "p(a) :- r(a), q(a)"));
  EXPECT_FALSE(subsumes("p(X) :- q(X)", ":- p(a), q(a)"));
}

TEST(Subsumption, NeverBindsTheSpecificClause) {
  EXPECT_TRUE(subsumes("p(X, Y)", "p(Y, X)"));
  EXPECT_TRUE(subsumes("p(X)", "p(f(X))"));
  EXPECT_FALSE(subsumes("p(X, X)", "p(_, _)"));
  EXPECT_FALSE(subsumes("p(a)", "p(X)"));
}

TEST(Subsumption, TellsConstantsApartByKindAndNotBySpelling) {
  using Token = TermToken;
  const auto fact = [](Token constant) { return std::array{Token::compound("p", 1), constant}; };
  EXPECT_FALSE(subsumes(fact(Token::atom("a")), fact(Token::string("a"))));
  EXPECT_FALSE(subsumes(fact(Token::integer(0)), fact(Token::floating(0))));
  EXPECT_TRUE(subsumes(fact(Token::integer(7)), fact({Term::Kind::Integer, 0, "007"})));
  EXPECT_TRUE(subsumes(fact(Token::atom("café")), "p('café')"));
  EXPECT_THROW(subsumes(fact(Token::atom("caf\xE9")), "p('café')"), Error);
}

TEST(Subsumption, ReducesToTheEarliestGoalsThatWillDo) {
  EXPECT_THAT(redundant_goals("p(X) :- q(X, Y), q(X, Z), r(Z), r(Z)"), ElementsAre(0, 3));
  EXPECT_THAT(redundant_goals("p(X, Y) :- q(X, Y), q(Y, X)"), IsEmpty());
  EXPECT_EQ(reduce_clause("p(X) :- q(X, Y), q(X, Z)").text(), "p(X) :- q(X, Y)");
  EXPECT_EQ(reduce_clause("e(A, B), e(B, C), e(C, D), e(D, A), e(B, A)"), Term::parse("?- e(A, B), e(B, A)"));
  EXPECT_EQ(reduce_clause("q(X), q(Y)"), Term::parse("?- q(X)"));
}

TEST(Subsumption, DecidesLongChainsWithoutSearching) {
  const auto chain = [](std::size_t edges) { return "?- " + repeat("e(X{0}, X{1}), ", edges) + "start"; };
  EXPECT_TRUE(subsumes(chain(39), layers(40)));
  EXPECT_FALSE(subsumes(chain(40), layers(40)));
  ClausePack pack;
  for (const std::size_t edges : {41, 2, 40, 39}) pack.add(chain(edges));
  EXPECT_THAT(pack.subsuming(layers(40)), ElementsAre(1, 3));
}

TEST(Subsumption, SearchesIndependentGoalsApart) {
  // Each triangle has many mappings, and the last part none, whatever those are.
  const std::string triangles = repeat("e(A{0}, B{0}), e(B{0}, C{0}), e(C{0}, A{0}), ", 30);
  EXPECT_FALSE(subsumes("?- " + triangles + clique("K", 5).substr(3), clique("n", 4)));
  EXPECT_TRUE(subsumes("?- " + triangles + clique("K", 4).substr(3), clique("n", 4)));
  EXPECT_EQ(redundant_goals("?- " + triangles + "start").size(), 87U);
}

TEST(Subsumption, RefusesWhatIsNoClauseOrTooLong) {
  EXPECT_THAT([] { subsumes("p :- X", "p"); }, ThrowsMessage<Error>(HasSubstr("and X is not")));
  EXPECT_THAT([] { redundant_goals("3"); }, ThrowsMessage<Error>(HasSubstr("and 3 is not")));
  EXPECT_THROW(subsumes("p(", "p"), InputError);
  ClausePack pack;
  EXPECT_EQ(pack.add("p :- " + repeat("q{0}, ", 4999) + "r"), 0U);
  EXPECT_THAT([&] { pack.add("p :- " + repeat("q{0}, ", 5000) + "r"); },
              ThrowsMessage<Error>(HasSubstr("at most 5000 goals")));
  EXPECT_EQ(pack.size(), 1U);
  EXPECT_THAT(pack.subsuming("p :- " + repeat("q{0}, ", 4999) + "r"), ElementsAre(0));
}

// The sanitizers leave this suite out, and would take a minute for it.
TEST(LongRuns, SubsumptionGivesUpOnPigeonholes) {
  EXPECT_THAT([] { subsumes(clique("K", 15), clique("n", 14)); },
              ThrowsMessage<Error>(HasSubstr("too hard")));
}

}  // namespace
}  // namespace hotpack::tests
