// On random clauses, subsumption and reduction must agree with their plain definitions, run by SWI-Prolog.
#include <gmock/gmock.h>

#include "tests/support/effort.hpp"
#include "tests/support/other_prologs.hpp"
#include "tests/support/random_text.hpp"

namespace hotpack::tests {
namespace {

constexpr std::array kSubsumptionInProlog{
    "literals((H :- B), [head(H)|Gs]) :- !, goals(B, Gs)",
    "literals((?- B), Gs) :- goals(B, Gs)",
    "goals((G, B), [goal(G)|Gs]) :- !, goals(B, Gs)",
    "goals(G, [goal(G)])",
    "all_among([], _)",
    "all_among([L|Ls], Ms) :- member(L, Ms), all_among(Ls, Ms)",
    "maps(Ls, Ms) :- \\+ \\+ (copy_term(Ms, Ground), numbervars(Ground, 0, _), all_among(Ls, Ground))",
    "subsumes_clause(C, D) :- literals(C, Ls), literals(D, Ms), maps(Ls, Ms)",
    "is_reduced(C) :- literals(C, Ls), \\+ (select(_, Ls, Fewer), maps(Ls, Fewer))"};

class ClauseGenerator : RandomText {
 public:
  using RandomText::RandomText;

  // Few predicates and variables make for many mappings, and for cycles.
  std::string clause(std::size_t most_goals) {
    variables_ = 2 + below(5);
    std::vector<std::string> goals(1 + below(most_goals));
    for (std::string& goal : goals)
      goal = below(5) == 0 ? call("u", {term()}) : call(pick({"p", "p", "p", "q"}), {term(), term()});
    const std::string head = below(3) == 0 ? "?-" : call(pick({"h", "u"}), {term()}) + " :-";
    return fmt::format("{} {}", head, fmt::join(goals, ", "));
  }

 private:
  std::string variable() { return fmt::format("X{}", below(variables_)); }
  std::string term() {
    if (below(12) != 0) return variable();
    return pick({"a", "1", "1.0", "_", "123456789012345678901234567890", call("f", {variable()}),
                 call("f", {call("f", {variable()})}), "[" + variable() + "|_]"});
  }

  std::size_t variables_ = 0;
};

RandomCase with_definitions(std::size_t examples) {
  RandomCase test{.examples = examples};
  for (const char* clause : kSubsumptionInProlog) test.clauses.push_back({clause});
  return test;
}

TEST(RandomClauses, SubsumeAsInProlog) {
  constexpr std::size_t kClauses = 120;
  std::size_t subsuming = 0;
  for (std::uint32_t seed = 1; seed <= repetitions(2); ++seed) {
    ClauseGenerator generator(seed);
    RandomCase test = with_definitions(kClauses);
    std::vector<Term> generals;
    ClausePack pack;
    for (std::size_t number = 1; number <= kClauses; ++number) {
      const std::string general = generator.clause(5);
      test.clauses.push_back({fmt::format("general({}, ({}))", number, general)});
      EXPECT_EQ(pack.add(generals.emplace_back(Term::parse(general))), number - 1);
      test.queries.push_back(
          {"e(E)", {"general(E, C)", fmt::format("subsumes_clause(C, ({}))", generator.clause(12))}});
    }
    const Lines right = ask(OtherProlog::Swi, test);
    ASSERT_EQ(right.size(), kClauses);
    for (std::size_t query = 0; query < kClauses; ++query) {
      const Term specific = Term::parse(test.queries[query].goals[1])[1];
      std::string alone;
      for (const Term& general : generals) alone += subsumes(general, specific) ? '1' : '0';
      std::string together(kClauses, '0');
      for (const std::size_t place : pack.subsuming(TokenList(specific).tokens())) together[place] = '1';
      EXPECT_EQ(alone, right[query]) << "seed " << seed << ": " << specific.text();
      EXPECT_EQ(together, right[query]) << "seed " << seed << ": " << specific.text();
      subsuming += static_cast<std::size_t>(std::ranges::count(alone, '1'));
    }
  }
  EXPECT_GT(subsuming, 1000U);
}

TEST(RandomClauses, ReduceToWhatPrologFindsEquivalentAndShortest) {
  ClauseGenerator generator(1);
  RandomCase test = with_definitions(repetitions(1000));
  std::size_t shortened = 0;
  for (std::size_t number = 1; number <= test.examples; ++number) {
    const Term clause = Term::parse(generator.clause(7));
    const Term reduced = reduce_clause(clause);
    shortened += reduced == clause ? 0 : 1;
    test.clauses.push_back({fmt::format("whole({}, ({}))", number, clause.text())});
    test.clauses.push_back({fmt::format("reduced({}, ({}))", number, reduced.text())});
  }
  test.queries = {
      {"e(E)",
       {"whole(E, C)", "reduced(E, R)", "subsumes_clause(C, R)", "subsumes_clause(R, C)", "is_reduced(R)"}}};
  EXPECT_EQ(ask(OtherProlog::Swi, test), Lines{std::string(test.examples, '1')});
  EXPECT_GT(shortened, test.examples / 5);
  EXPECT_LT(shortened, test.examples * 4 / 5);
}

}  // namespace
}  // namespace hotpack::tests
