// The rules come in strata. Each has the tabled pN/2 and qN/2 and the untabled uN/2, which may all call each
// other, and negate only what is below them. Every answer is a pair of nodes.
#include "tests/support/random_programs.hpp"
#include "tests/support/random_text.hpp"

namespace hotpack::tests {
namespace {

constexpr std::size_t kStrata = 3;
constexpr std::size_t kNodes = 6;

class TablingGenerator : RandomText {
 public:
  TablingGenerator(std::uint32_t seed, std::size_t examples)
      : RandomText(seed), made_{examples, seed % 3 == 0} {}

  RandomCase run() {
    for (std::size_t example = 1; example <= made_.examples; ++example)
      made_.clauses.push_back({call("start", {std::to_string(example), node()})});
    for (int row = 0; row < 5; ++row) made_.clauses.push_back({call("link", {node(), node()})});
    made_.clauses.push_back({"edge(X, Y) :- road(X, Y, _)"});
    add_best_paths("shortest", "min", "A + B");
    add_best_paths("widest", "max", "min(A, B)");
    for (std::size_t stratum = 0; stratum < kStrata; ++stratum) add_stratum(stratum);
    for (std::size_t model = made_.in_models ? 1 : 0; model <= (made_.in_models ? made_.examples : 0);
         ++model)
      add_roads(model);
    add_queries();
    return made_;
  }

 private:
  std::string node() { return std::to_string(1 + below(kNodes)); }
  std::string weight() { return pick({"1", "2", "3", "5"}); }

  // The first three make a cycle.
  void add_roads(std::size_t model) {
    const std::array cycle{node(), node(), node()};
    for (std::size_t from = 0; from < cycle.size(); ++from)
      made_.clauses.push_back(
          {call("road", {cycle[from], cycle[(from + 1) % cycle.size()], weight()}), model});
    for (std::size_t more = 2 + below(5); more > 0; --more)
      made_.clauses.push_back({call("road", {node(), node(), weight()}), model});
  }

  // A better part never makes a worse path, so the order in which answers are found does not matter.
  void add_best_paths(const std::string& name, const char* mode, const char* combined) {
    made_.directives.push_back(fmt::format("table {}(_, _, {})", name, mode));
    const std::size_t recursion = below(3);
    std::array<std::string, 2> rules{
        name + "(X, Y, D) :- road(X, Y, D)",
        fmt::format("{}(X, Y, D) :- {}(X, Z, A), {}(Z, Y, B), D is {}", name, recursion == 0 ? "road" : name,
                    recursion == 1 ? "road" : name, combined)};
    if (below(2) == 0) std::swap(rules[0], rules[1]);
    for (const std::string& rule : rules) made_.clauses.push_back({rule});
  }

  std::string tabled_in(std::size_t stratum) { return pick({"p", "q"}) + std::to_string(stratum); }
  std::string any_in(std::size_t stratum) {
    return pick({"p", "p", "q", "q", "u"}) + std::to_string(stratum);
  }
  std::string any_below(std::size_t stratum) {
    return stratum == 0 || below(3) == 0 ? pick({"edge", "edge", "link"}) : any_in(below(stratum));
  }

  // A test of X and Y, which are bound by then.
  std::string filter(std::size_t stratum) {
    if (below(2) == 0) return "\\+ " + call(any_below(stratum), {pick({"X", "Y"}), pick({"X", "Y", node()})});
    return pick({"X \\== Y", "X =< Y", "shortest(X, Y, D), D < 6", "widest(Y, _, D), D > 1"});
  }

  void add_stratum(std::size_t stratum) {
    made_.directives.push_back(fmt::format("table p{0}/2, q{0}/2", stratum));
    for (const char* name : {"p", "q"}) {
      const std::size_t clauses = 2 + below(2);
      const std::size_t base = below(clauses);
      for (std::size_t clause = 0; clause < clauses; ++clause) {
        const std::array parts{
            clause == base
                ? "{0}(X, Y)"
                : pick({"{1}(X, Z), {0}(Z, Y)", "{0}(X, Z), {1}(Z, Y)", "{1}(X, Z), {2}(Z, Y)", "{1}(Y, X)",
                        "{0}(A, X), {1}(A, B), edge(B, Y)", "( {1}(X, Y) ; link(X, Z), {2}(Z, Y) )"}),
            any_below(stratum), any_in(stratum), any_in(stratum),
            below(2) == 0 ? ", " + filter(stratum) : ""};
        const std::string body = fmt::format(fmt::runtime(parts[0]), parts[1], parts[2], parts[3]);
        made_.clauses.push_back({fmt::format("{}{}(X, Y) :- {}{}", name, stratum, body, parts[4])});
      }
    }
    for (std::size_t clauses = 1 + below(2); clauses > 0; --clauses) {
      const std::array parts{tabled_in(stratum), pick({"(X, Y)", "(Y, X)", "(X, Z), edge(Z, Y)"})};
      made_.clauses.push_back({fmt::format("u{}(X, Y) :- {}{}", stratum, parts[0], parts[1])});
    }
  }

  // {0} is a relation, {1} and {2} are bound variables, {3} a node, {4} a new variable, and {5} a best path.
  std::string goal_form(bool binds) {
    if (binds) {
      return pick({"{0}({1}, {4})", "{0}({1}, {4})", "{0}({4}, {1})", "{0}({4}, {4})", "edge({1}, {4})",
                   "{5}({1}, {4}, D{4}), D{4} < {3}", "findall(N, {0}({1}, N), L{4}), length(L{4}, {4})",
                   "setof(N, {0}(N, {1}), [{4}|_])"});
    }
    return pick({"{0}({1}, {2})", "{0}({1}, {3})", "{0}({3}, {1})", "\\+ {0}({1}, {2})", "\\+ {0}({1}, _)",
                 "once({0}({1}, _))", "( {0}({1}, {3}) -> edge({2}, _) ; link({2}, _) )", "{1} < {3}",
                 "{1} \\== {2}", "\\+ \\+ ( {5}({1}, {2}, D), D >= {3} )",
                 "forall({0}({1}, N), edge(N, _))"});
  }

  // Each query extends an earlier one, in which V0 to V(bound - 1) have values.
  void add_queries() {
    struct Prefix {
      RandomCase::Query query;
      std::size_t bound;
    };
    std::vector<Prefix> prefixes{{{"e(E)", {"start(E, V0)"}}, 1}};
    for (int family = 0; family < 25; ++family) {
      const Prefix prefix = prefixes[below(4) == 0 ? 0 : below(prefixes.size())];
      const bool binds = prefix.bound < 3 && below(2) == 0;
      const std::array parts{goal_form(binds), any_in(below(kStrata)), fmt::format("V{}", prefix.bound - 1),
                             fmt::format("V{}", below(prefix.bound)), pick({"shortest", "widest"})};
      for (int siblings = parts[0].find("{3}") == std::string::npos ? 1 : 2; siblings > 0; --siblings) {
        Prefix& next = prefixes.emplace_back(prefix);
        next.query.goals.push_back(fmt::format(fmt::runtime(parts[0]), parts[1], parts[2], parts[3], node(),
                                               fmt::format("V{}", prefix.bound), parts[4]));
        next.bound += binds ? 1 : 0;
        made_.queries.push_back(next.query);
      }
    }
  }

  RandomCase made_;
};

}  // namespace

RandomCase random_tabling(std::uint32_t seed, std::size_t examples) {
  return TablingGenerator(seed, examples).run();
}

}  // namespace hotpack::tests
