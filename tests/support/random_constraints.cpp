// Variables only ever hold small integers, so no goal raises an error.
// How much a solver infers before labelling is its own choice. So constraints that are left waiting are of
// the simple kinds on which solvers agree, and the others are labelled at once.
#include "tests/support/random_programs.hpp"
#include "tests/support/random_text.hpp"

namespace hotpack::tests {
namespace {

constexpr std::size_t kConstraintRules = 4;

class ConstraintGenerator : RandomText {
 public:
  ConstraintGenerator(std::uint32_t seed, std::size_t examples)
      : RandomText(seed), made_{examples, seed % 5 == 3}, has_clpfd_(seed % 3 != 0) {}

  RandomCase run() {
    made_.directives = {"use_module(library(dif))", "use_module(library(when))"};
    if (has_clpfd_) made_.directives.emplace_back("use_module(library(clpfd))");
    for (std::size_t row = 0; row < 9; ++row) made_.clauses.push_back({call("m", {number(), number()})});
    // A rule calls only those before it, so that nothing loops.
    for (; rules_ < kConstraintRules; ++rules_) {
      for (std::size_t clauses = 1 + below(2); clauses > 0; --clauses) {
        const std::string head = call(fmt::format("r{}", rules_), {"E", below(5) == 0 ? term() : "X", "Y"});
        made_.clauses.push_back({head + " :- " + conjunction(1)});
      }
    }
    for (std::size_t example = 1; example <= made_.examples; ++example) {
      for (std::size_t rows = 1 + below(4); rows > 0; --rows)
        made_.clauses.push_back(
            {call("n", {std::to_string(example), number(), number()}), made_.in_models ? example : 0});
    }
    add_queries();
    return made_;
  }

 private:
  std::string number() { return pick({"1", "2", "3", "4"}); }
  std::string variable() { return pick({"X", "X", "Y", "Y", "Z"}); }
  std::string term() { return below(4) == 0 ? number() : variable(); }
  std::string comparison() { return pick({"#=", "#\\=", "#<", "#>", "#=<", "#>="}); }

  // Three different variables stand for {0}, {1} and {2}, two numbers for {3} and {4}, a comparison for {5}.
  std::string fill(const std::string& form) {
    const std::string names = pick({"XYZ", "XYZ", "YXZ", "YXZ", "XZY", "YZX", "ZXY", "ZYX"});
    const std::array parts{number(), number(), comparison()};
    return fmt::format(fmt::runtime(form), names[0], names[1], names[2], parts[0], parts[1], parts[2]);
  }

  std::string lookup() {
    return fill(pick({"n(E, {0}, {1})", "n(E, {0}, {1})", "n(E, {0}, _)", "n(E, _, {0})", "n(E, {0}, {3})",
                      "n(E, {0}, {0})", "m({0}, {1})", "m({3}, {0})"}));
  }

  std::string coroutine() {
    return fill(pick({"dif({0}, {1})", "dif({0}, {1})", "dif({0}, {3})", "dif(f({0}, {1}), f({3}, {2}))",
                      "freeze({0}, {0} > {3})", "freeze({0}, {0} =\\= {3})", "freeze({0}, m({0}, {1}))",
                      "freeze({0}, {1} = {3})", "freeze({0}, dif({1}, {2}))", "freeze({0}, n(E, {0}, _))",
                      "when(ground({0} + {1}), {0} =< {1})", "when(?=({0}, {1}), {0} == {1})",
                      "when((nonvar({0}), nonvar({1})), {2} is max({0}, {1}))",
                      "when((nonvar({0}) ; nonvar({1})), m({0}, {1}))"}));
  }

  std::string waiting_constraint() {
    return fill(
        pick({"{0} {5} {1}", "{0} {5} {3}", "{0} {5} {3}", "{0} #= {1} + 1", "{0} + {1} #= {3} + 2",
              "{0} in 1..{3}", "{0} in {3} \\/ {4}", "[{0}, {1}] ins 2..4", "all_different([{0}, {1}, {2}])",
              "{0} in 0..5, indomain({0})", "element({0}, [{3}, {4}, 2], {1})"}));
  }

  std::string labelled_constraint() {
    const std::string constraint = pick(
        {"{0} * {1} {5} {2} + {3}", "abs({0} - {1}) {5} {2}", "{0} mod {3} {5} {1} // {2}",
         "max({0}, {3}) {5} min({1}, {2})", "{0} ^ 2 {5} {1} + {2}", "sum([{0}, {1}, {2}], {5}, {3} + 4)",
         "scalar_product([2, -1], [{0}, {1}], {5}, {2})", "all_distinct([{0}, {1}, {2}, {3}])",
         "{0} {5} {1} #<==> {2} #= {3}", "{0} #= {3} #\\/ {1} {5} {2}"});
    const std::string options = pick({"", "", "down", "bisect", "enum", "max({0} - {1})"});
    return fill("[X, Y, Z] ins 1..4, " + constraint + ", labeling([" + options + "], [{0}, {1}, {2}])");
  }

  std::string constraint() {
    if (!has_clpfd_ || below(3) == 0) return coroutine();
    return below(6) == 0 ? labelled_constraint() : waiting_constraint();
  }

  std::string conjunction(int depth) {
    std::string text = goal(depth);
    while (below(2) == 0) text += ", " + goal(depth);
    return text;
  }

  std::string construct(int depth) {
    const std::array parts{
        pick({"( {0} ; {1} )", "( {0} -> {1} ; {2} )", "( {0} *-> {1} ; {2} )", "\\+ ( {0} )",
              "\\+ \\+ ( {0} )", "once(( {0} ))", "forall(( {0} ), ( {1} ))", "findall(X, ( {0} ), [_, _|_])",
              "findall(X, ( {0}, nonvar(X) ), [Y|_])"}),
        conjunction(depth), conjunction(depth), conjunction(depth)};
    return fmt::format(fmt::runtime(parts[0]), parts[1], parts[2], parts[3]);
  }

  std::string goal(int depth) {
    switch (below(depth > 0 ? 13 : 11)) {
      case 0: return call(pick({"=", "=", "\\=", "\\=", "\\=="}), {variable(), term()});
      case 1: return below(3) == 0 ? "!" : call(pick({"var", "nonvar", "integer"}), {variable()});
      case 2:
      case 3:
        if (rules_ == 0) return constraint();
        return call(fmt::format("r{}", below(rules_)), {"E", term(), term()});
      case 4:
      case 5:
      case 6: return lookup();
      case 7:
      case 8:
      case 9:
      case 10: return constraint();
      default: return construct(depth - 1);
    }
  }

  // Each query extends an earlier one. Siblings that differ in a number invite the planner to fuse them.
  void add_queries() {
    std::vector<RandomCase::Query> prefixes{{"e(E)", {constraint()}},
                                            {"e(E)", {constraint(), constraint()}},
                                            {"e(E)", {lookup()}},
                                            {"e(E)", {constraint(), lookup()}}};
    for (int family = 0; family < 25; ++family) {
      const RandomCase::Query prefix = prefixes[below(below(3) == 0 ? 4 : prefixes.size())];
      const std::string form =
          below(4) == 0 ? pick({"n(E, X, {})", "n(E, {}, Y)", "m(Y, {})", "X = {}"}) : "";
      for (int sibling = 1; sibling <= (form.empty() ? 1 : 3); ++sibling) {
        prefixes.emplace_back(prefix).goals.push_back(
            form.empty() ? goal(2) : fmt::format(fmt::runtime(form), sibling));
        made_.queries.push_back(prefixes.back());
      }
    }
  }

  RandomCase made_;
  bool has_clpfd_;
  std::size_t rules_ = 0;
};

}  // namespace

RandomCase random_constraints(std::uint32_t seed, std::size_t examples) {
  return ConstraintGenerator(seed, examples).run();
}

}  // namespace hotpack::tests
