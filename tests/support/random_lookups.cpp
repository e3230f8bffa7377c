// Predicates large enough for indexes on demand, called with any part of their arguments bound.
#include "tests/support/random_programs.hpp"
#include "tests/support/random_text.hpp"

namespace hotpack::tests {
namespace {

class LookupGenerator : RandomText {
 public:
  LookupGenerator(std::uint32_t seed, std::size_t examples) : RandomText(seed), made_{examples, false} {}

  RandomCase run() {
    constexpr std::size_t kClauses = 140;
    made_.clauses.push_back({"total([], 0)"});
    // It depends on the order of the numbers.
    made_.clauses.push_back({"total([N|Ns], T) :- total(Ns, S), T is (3 * S + N) mod 1009"});
    for (std::size_t number = 0; number < kClauses; ++number)
      made_.clauses.push_back({call("fact", {term(0), term(0), std::to_string(number)})});
    for (std::size_t number = 0; number < kClauses; ++number)
      made_.clauses.push_back({fmt::format("{} :- N = {}", call("ruled", {term(1), term(1), "N"}), number)});
    for (int query = 0; query < 24; ++query) add_query();
    return made_;
  }

 private:
  // So many leaves in twenty are variables.
  std::string term(std::size_t variables, int depth = 3) {
    if (depth < 3 && below(20) < variables) return "_";
    if (depth == 0 || below(depth == 3 ? 8 : 2) == 0) return pick({"1", "2", "a", "1.0", "1.0e100", "[]"});
    const std::array parts{term(variables, depth - 1), term(variables, depth - 1)};
    return below(4) == 0 ? fmt::format("[{}|{}]", parts[0], parts[1]) : call("f", {parts[0], parts[1]});
  }
  std::string goal(const std::string& name, const char* number) {
    return call(name, {below(3) == 0 ? "_" : term(12), below(3) == 0 ? "_" : term(12), number});
  }

  void add_query() {
    std::vector<std::string> goals;
    std::string name = pick({"fact", "ruled"});
    if (below(4) == 0) {
      goals = {fmt::format("retractall(kept(_, _, _)), forall({}(A, B, I), {}(kept(A, B, I)))", name,
                           pick({"assertz", "asserta"})),
               fmt::format("forall({}, retractall({}))", goal("kept", "_"), goal("kept", "_"))};
      name = "kept";
    }
    goals.push_back(below(3) == 0 ? goal(name, "T")
                                  : fmt::format("findall(N, {}, Ns), total(Ns, T)", goal(name, "N")));
    goals.emplace_back("T mod 5 =:= E mod 5");
    made_.queries.push_back({"e(E)", goals});
  }

  RandomCase made_;
};

}  // namespace

RandomCase random_lookups(std::uint32_t seed, std::size_t examples) {
  return LookupGenerator(seed, examples).run();
}

}  // namespace hotpack::tests
