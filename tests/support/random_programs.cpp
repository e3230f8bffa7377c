#include "tests/support/random_programs.hpp"

#include "tests/support/random_text.hpp"

namespace hotpack::tests {
namespace {

constexpr std::size_t kRules = 4;

class Generator : RandomText {
 public:
  Generator(std::uint32_t seed, std::size_t examples) : RandomText(seed), made_{examples, below(4) == 0} {}

  RandomCase run() {
    add_tables();
    // A rule calls only those before it, so that nothing loops.
    for (; rules_ < kRules; ++rules_) {
      for (std::size_t clauses = 1 + below(3); clauses > 0; --clauses) {
        const std::string head = call(fmt::format("r{}", rules_), {term(), term()});
        made_.clauses.push_back({below(4) == 0 ? head : head + " :- " + conjunction(2)});
      }
    }
    for (std::size_t model = 0; model <= (made_.in_models ? made_.examples : 0); ++model)
      add_mixed_clauses(model);
    add_queries();
    return made_;
  }

 private:
  std::string number() { return pick({"1", "2", "3", "1.0", "2.5"}); }
  std::string constant() {
    return below(4) == 0 ? pick({"a", "f(1)", "[2]", "1.0e100", "-1", "g(a, f(2.5))"}) : number();
  }
  std::string variable() { return pick({"E", "X", "X", "Y", "Y", "Z", "W", "_"}); }
  std::string term() {
    const std::size_t kind = below(10);
    if (kind == 0) return call("f", {variable()});
    return kind < 3 ? constant() : variable();
  }

  void add_tables() {
    const bool is_grouped = below(2) == 0;
    for (std::size_t row = 0; row < 3 * made_.examples; ++row) {
      const std::size_t key = 1 + (is_grouped ? row / 3 : below(made_.examples));
      if (below(5) != 0) made_.clauses.push_back({call("n", {std::to_string(key), number(), number()})});
    }
    for (std::size_t row = 0; row < 12; ++row) made_.clauses.push_back({call("m", {constant(), constant()})});
    for (const char* rule : {"either(X, Y) :- m(X, Y) ; m(Y, X)", "at_most(X, X) :- number(X)",
                             "at_most(X, Y) :- number(X), number(Y), X =< Y"})
      made_.clauses.push_back({rule});
  }

  // In some cases b/2 is a table, and in others it also has rules and facts with variables.
  void add_mixed_clauses(std::size_t model) {
    for (std::size_t count = below(made_.in_models ? 4 : 9); count > 0; --count) {
      const std::string fact = call("b", {constant(), number()});
      made_.clauses.push_back(
          {is_b_mixed_ ? pick({fact, fact, call("b", {term(), term()}), "b(X, Y) :- m(Y, X)"}) : fact,
           model});
    }
  }

  // The last goal depends on the one before, although they have no variable in common.
  void add_query_through_an_alias() {
    made_.queries.push_back({"e(E)",
                             {pick({"Z = W", "Z = Y, Y = W", "member(Z, [W])"}),
                              pick({"n(E, Z, _)", "m(Z, _)"}), fill(pick({"W == #", "W = #", "m(W, #)"}))}});
  }

  void add_queries() {
    std::vector<RandomCase::Query> prefixes{
        {"e(E)", {}}, {"e(E)", {}}, {pick({"e(E)", "e(_)", "e(3)", "e(X)"}), {}}};
    for (int family = 0; family < 40; ++family) {
      if (below(20) == 0) add_query_through_an_alias();
      const RandomCase::Query prefix = prefixes[below(below(3) == 0 ? 3 : prefixes.size())];
      const std::string pattern = below(3) == 0 ? goal(2) : fusable();
      // Siblings may come out the same.
      for (std::size_t siblings = pattern.find('#') == std::string::npos ? 1 : 3; siblings > 0; --siblings) {
        prefixes.emplace_back(prefix).goals.push_back(fill(pattern));
        made_.queries.push_back(prefixes.back());
      }
    }
  }

  // Each # is to be filled with a number.
  std::string fusable() {
    return pick({call("n", {"E", variable(), "#"}), call("n", {variable(), "#", variable()}),
                 call("n", {"E", "#", "#"}), call("n", {"E", variable(), variable()}),
                 call(pick({"m", "either", "b"}), {variable(), "#"}),
                 call(pick({"m", "b"}), {variable(), variable()}),
                 call(pick({"<", ">=", "=:=", "at_most", "at_most"}), {pick({"X", "Y"}), "#"})});
  }
  std::string fill(std::string pattern) {
    for (std::size_t at = pattern.find('#'); at != std::string::npos; at = pattern.find('#'))
      pattern.replace(at, 1, number());
    return pattern;
  }

  std::string conjunction(int depth) {
    std::string text = goal(depth);
    while (below(2) == 0) text += ", " + goal(depth);
    return text;
  }

  std::string construct(int depth) {
    return any_construct({conjunction(depth), conjunction(depth), conjunction(depth)});
  }

  std::string library_call() {
    return pick({call("between", {"1", "3", variable()}), call("member", {term(), "[1, a, X, 2.5]"}),
                 call("copy_term", {term(), variable()}), call("call", {"m", term(), term()}),
                 call("functor", {term(), variable(), variable()}), call("undefined", {variable()}),
                 // It may have an effect, for all that is known before it runs.
                 "G = m(X, _), G"});
  }

  std::string goal(int depth) {
    switch (below(depth > 0 ? 13 : 10)) {
      case 0: return call(pick({"=", "=", "\\=", "==", "\\=="}), {term(), term()});
      case 1: return call(pick({"var", "nonvar", "integer", "atomic", "compound"}), {variable()});
      case 2: return pick({"!", "true", call("is", {variable(), call("+", {pick({"E", "X", "2"}), "1"})})});
      case 3:
      case 4:
        if (rules_ == 0) return "true";
        return call(fmt::format("r{}", below(rules_)), {term(), term()});
      case 5: return call("m", {term(), term()});
      case 6:
      case 7:
      case 8: return fill(fusable());
      case 9: return library_call();
      default: return construct(depth - 1);
    }
  }

  RandomCase made_;
  bool is_b_mixed_ = below(2) == 0;
  std::size_t rules_ = 0;
};

}  // namespace

RandomCase random_case(std::uint32_t seed, std::size_t examples) {
  RandomCase made = Generator(seed, examples).run();
  if (seed % 2 == 0) made.unknown = "error";
  return made;
}

}  // namespace hotpack::tests
