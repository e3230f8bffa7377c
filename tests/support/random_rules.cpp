// Every rule is rN(List, A, B). It may call itself on the list's tail, and the rules before it on any short
// list.
#include "tests/support/random_programs.hpp"
#include "tests/support/random_text.hpp"

namespace hotpack::tests {
namespace {

constexpr std::size_t kListRules = 6;

class RuleGenerator : RandomText {
 public:
  RuleGenerator(std::uint32_t seed, std::size_t examples) : RandomText(seed), made_{examples, false} {}

  RandomCase run() {
    for (std::size_t row = 0; row < 14; ++row) made_.clauses.push_back({call("t", {constant(), constant()})});
    for (std::size_t key = 1; key <= 5; ++key)
      made_.clauses.push_back({call("next", {std::to_string(key), std::to_string(1 + below(6))})});
    for (const char* small : {"first([H|_], H)", "rest([_|T], T)", "two(2)", "pair(A, B, g(A, B))",
                              "twice(A, C) :- next(A, B), next(B, C)"})
      made_.clauses.push_back({small});
    for (std::size_t example = 1; example <= made_.examples; ++example)
      made_.clauses.push_back({call("items", {std::to_string(example), list()})});
    for (; rules_ < kListRules; ++rules_) {
      for (std::size_t clauses = 1 + below(4); clauses > 0; --clauses) made_.clauses.push_back({clause()});
    }
    for (int query = 0; query < 40; ++query) add_query();
    return made_;
  }

 private:
  std::string integer() {
    return below(12) == 0 ? pick({"1152921504606846975", "-1152921504606846976", "0"})
                          : pick({"1", "2", "3", "4"});
  }
  std::string constant() {
    return below(4) == 0 ? pick({"a", "b", "[]", "2.5", "f(1)", "g(a, 2)", "1.0e100"}) : integer();
  }
  std::string variable() { return pick({"A", "A", "B", "B", "H", "H", "X", "Y", "_"}); }
  std::string term(int depth = 2) {
    const std::size_t kind = below(depth > 0 ? 12 : 9);
    if (kind < 9) return kind < 2 ? constant() : variable();
    if (kind == 9) return call("f", {term(depth - 1)});
    const std::array parts{term(depth - 1), term(depth - 1)};
    return kind == 10 ? call("g", {parts[0], parts[1]}) : fmt::format("[{}|{}]", parts[0], parts[1]);
  }
  std::string list() {
    std::vector<std::string> items(below(5));
    for (std::string& item : items) item = below(3) == 0 ? constant() : integer();
    return fmt::format("[{}]", fmt::join(items, ", "));
  }

  std::string expression(int depth) {
    if (depth == 0 || below(3) == 0) return below(2) == 0 ? integer() : pick({"A", "H", "H"});
    if (below(8) == 0)
      return pick(
          {call(">>", {expression(depth - 1), "1"}), call(pick({"-", "abs"}), {expression(depth - 1)})});
    const std::string name = pick({"+", "+", "-", "*", "//", "mod", "min", "max", "/\\", "\\/"});
    return call(name, {expression(depth - 1), expression(depth - 1)});
  }

  std::string clause() {
    const std::string name = fmt::format("r{}", rules_);
    const std::size_t kind = below(8);
    const std::string items = kind < 2 ? pick({"[]", "_", "[H]"}) : kind == 2 ? "L" : "[H|T]";
    std::string head = call(name, {items, below(3) == 0 ? term() : "A", below(3) == 0 ? term() : "B"});
    if (kind < 2 && below(2) == 0) return head;
    std::string body = kind == 2 ? "first(L, H), rest(L, T), " : "";
    body += conjunction(2);
    if (kind >= 2 && below(3) != 0)
      body += ", " + call(name, {"T", below(2) == 0 ? "A" : term(), below(2) == 0 ? "B" : term()});
    return head + " :- " + body + (below(4) == 0 ? ", " + goal(1) : "");
  }

  std::string conjunction(int depth) {
    std::string text = goal(depth);
    while (below(5) < 2) text += ", " + goal(depth);
    return text;
  }

  std::string goal(int depth) {
    switch (below(depth > 0 ? 14 : 11)) {
      case 0: return call("=", {variable(), term()});
      case 1: return call(pick({"=", "\\=", "==", "\\==", "\\=="}), {term(), term()});
      case 2:
        return call(pick({"var", "nonvar", "integer", "float", "number", "atomic", "compound"}),
                    {variable()});
      case 3: return pick({"!", "!", "true"});
      case 4: return "integer(H), " + call("is", {pick({"X", "Y", "B", "2"}), expression(2)});
      case 5:
        return "number(H), " + call(pick({"<", ">=", "=<", "=:=", "=\\="}), {expression(1), expression(1)});
      case 6:
      case 7: return call(pick({"t", "next", "next", "twice"}), {term(), term()});
      case 8:
        return pick({call("two", {variable()}), call("pair", {term(), term(), variable()}),
                     call("member", {term(), list()}), call("memberchk", {term(), list()}),
                     call("between", {"1", "3", "X"})});
      case 9:
      case 10:
        if (rules_ == 0) return "true";
        return call(fmt::format("r{}", below(rules_)), {pick({"[H]", "[A, H]", list()}), term(), term()});
      default: return any_construct({conjunction(depth - 1), conjunction(depth - 1), conjunction(depth - 1)});
    }
  }

  void add_query() {
    const std::string rule = call(fmt::format("r{}", below(kListRules)),
                                  {"L", pick({"E", "2", "A", "a"}), pick({"B", "B", term()})});
    made_.queries.push_back(
        {"e(E)",
         {"items(E, L)", pick({rule, rule, fmt::format("findall(B, {}, [_, B|_])", rule)}),
          pick({"true", "nonvar(B)", "integer(B)", "B == 2", "compound(B)", "A == B"})}});
  }

  RandomCase made_;
  std::size_t rules_ = 0;
};

}  // namespace

RandomCase random_rules(std::uint32_t seed, std::size_t examples) {
  return RuleGenerator(seed, examples).run();
}

}  // namespace hotpack::tests
