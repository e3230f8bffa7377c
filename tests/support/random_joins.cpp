// Random tables, and queries on them of every form that a join plan takes, with some that it must refuse.
#include <algorithm>
#include <span>

#include "tests/support/random_programs.hpp"
#include "tests/support/random_text.hpp"

namespace hotpack::tests {
namespace {

// What remembering must keep, and what it must refuse: an unbound output, an error, and no end of solutions.
constexpr std::array kJoinRules{"either(X, Y) :- b0(X, Y) ; b0(Y, X)",
                                "lteq(X, Y) :- number(X), number(Y), X =< Y",
                                "steps(0, X, X) :- !",
                                "steps(N, X, Z) :- N > 0, M is N - 1, b1(X, Y), steps(M, Y, Z)",
                                "wrapped(X, w(Y)) :- b2(X, Y), \\+ u0(Y)",
                                "listed(X, Ys) :- findall(Y, b0(X, Y), Ys)",
                                "has([X|_], X)",
                                "has([_|Xs], X) :- has(Xs, X)",
                                "loose(X, Y) :- b1(X, Y) ; u1(X)",
                                "risky(X, Y) :- b2(X, Z), Y is Z + 1",
                                "named(X, Y) :- atom(X), atom_concat(X, '', Y)"};

class JoinGenerator : RandomText {
 public:
  JoinGenerator(std::uint32_t seed, std::size_t examples) : RandomText(seed), test_{.examples = examples} {
    test_.in_models = seed % 4 == 3;
    head_arity_ = test_.in_models ? 1 : 1 + (seed % 4);
    values_ = test_.in_models ? 4 : 4 + below(examples > 100 ? 150 : 20);
  }

  RandomCase run() {
    for (const char* rule : kJoinRules) test_.clauses.push_back({rule});
    add_table("u1", 1, 0);
    add_table("b2", 2, 0);
    add_wide_table();
    for (std::size_t model = test_.in_models ? 1 : 0; model <= (test_.in_models ? test_.examples : 0);
         ++model) {
      for (const auto& [name, arity] :
           {std::pair("u0", 1), {"b0", 2}, {"b1", 2}, {"t0", 3}, {"size", 2}, {"flag", 0}})
        add_table(name, arity, model);
    }
    for (std::size_t example = 0; !test_.in_models && example < test_.examples; ++example)
      test_.terms.push_back(term_of(below(40) == 0 ? "other" : "e", head_arity_, [&] { return value(); }));
    for (int query = 0; query < 60; ++query) add_query();
    return test_;
  }

 private:
  template <typename Argument>
  static std::string term_of(const std::string& name, std::size_t arity, Argument argument) {
    std::vector<std::string> arguments(arity);
    std::ranges::generate(arguments, argument);
    return arity == 0 ? name : fmt::format("{}({})", name, fmt::join(arguments, ", "));
  }

  std::string number() { return pick({"-1", "0", "1", "1.0", "2", "2.5", "7"}); }
  // Small ones are more common, so that groups differ in size.
  std::string value() {
    const std::size_t limit = below(4) == 0 ? 1 + below(values_) : values_;
    const std::size_t drawn = below(limit);
    if (drawn % 11 == 10) return fmt::format("w(v{})", drawn - 10);
    return fmt::format("{}{}", drawn % 3 == 1 ? "" : "v", drawn);
  }

  void add_table(const std::string& name, std::size_t arity, std::size_t model) {
    for (std::size_t rows = arity == 0 ? below(2) : 1 + below(arity * values_); rows > 0; --rows) {
      std::size_t column = 0;
      test_.clauses.push_back(
          {term_of(name, arity, [&] { return name == "size" && column++ == 1 ? number() : value(); }),
           model});
    }
  }

  // Its rows differ only in a few columns, some of which come after the 64th.
  void add_wide_table() {
    for (std::size_t rows = 1 + below(2 * values_); rows > 0; --rows) {
      std::size_t column = 0;
      test_.clauses.push_back({term_of("wide", kWide, [&] {
        return column++ % (kWide - 1) == 0 ? value() : column == kWide - 1 ? pick({"a", "b"}) : "0";
      })});
    }
  }

  // Two rows that agree in many columns, each between two variables.
  std::string wide_goals() {
    const std::size_t alike = 1 + below(12);
    const std::string from = old_variable();
    std::vector<std::string> middle(kWide - 2, "_");
    for (std::string& shared : std::span(middle).last(alike)) shared = new_variable();
    const std::string between = new_variable();
    return fmt::format("wide({0}, {1}, {2}), wide({2}, {1}, {3})", from, fmt::join(middle, ", "), between,
                       below(2) == 0 ? from : new_variable());
  }

  std::string old_variable() { return variables_[below(variables_.size())]; }
  std::string new_variable() { return variables_.emplace_back(fmt::format("V{}", variables_.size())); }

  // One argument is known, so that no query takes Prolog long. A second closes a cycle, or repeats the first.
  std::string linked(const std::string& name, std::size_t arity) {
    std::size_t to_link = below(arity);
    std::string link = below(2) == 0 ? variables_.back() : old_variable();
    return term_of(name, arity, [&]() -> std::string {
      if (to_link-- == 0) return link;
      const std::size_t kind = below(10);
      if (kind == 0) return value();
      return kind < 5 ? old_variable() : new_variable();
    });
  }

  std::string table_goal() {
    constexpr std::array kTables{std::pair("u0", 1), std::pair("u1", 1), std::pair("b0", 2),
                                 std::pair("b1", 2), std::pair("b2", 2), std::pair("either", 2),
                                 std::pair("t0", 3)};
    const auto [name, arity] = kTables[below(kTables.size())];
    return linked(name, arity);
  }

  std::string measured() {
    const std::string of = old_variable();
    return call("size", {of, numbers_.emplace_back(new_variable())});
  }

  std::string comparison() {
    const auto operand = [&] { return below(20) == 0 ? old_variable() : numbers_[below(numbers_.size())]; };
    std::array operands{operand(), below(2) == 0 ? operand() : number()};
    if (below(5) == 0) return fmt::format("number({0}), {0} =< {1}", operands[0], operands[1]);
    if (below(6) == 0) return call("lteq", {operands[0], operands[1]});
    if (below(4) == 0) std::swap(operands[0], operands[1]);
    return fmt::format("{} {} {}", operands[0], pick({"<", ">", "=<", ">=", "=:=", "=\\="}), operands[1]);
  }

  std::string rule_goal() {
    const std::string input = old_variable();
    const std::string output = below(3) == 0 ? old_variable() : new_variable();
    return pick({call("steps", {"2", input, output}), call("wrapped", {input, output}),
                 call("loose", {input, output}), call("risky", {input, output}),
                 call("named", {input, output}), "\\+ " + call("steps", {"1", input, output}),
                 fmt::format("listed({0}, L{1}), has(L{1}, {1})", input, output)});
  }

  std::string goal() {
    const std::size_t kind = below(40);
    if (kind == 0) return wide_goals();
    if (kind < 22) return table_goal();
    if (kind < 25) return "\\+ " + table_goal();
    if (kind < 32) return numbers_.empty() || kind < 27 ? measured() : comparison();
    if (kind < 35) {
      const std::array words{old_variable(), pick({"\\==", "\\=", "\\==", "==", "="}),
                             below(4) == 0 ? value() : old_variable()};
      return fmt::format("{}", fmt::join(words, " "));
    }
    if (kind < 38) return rule_goal();
    return kind == 38 ? call("u1", {new_variable()})
                      : pick({"flag", "\\+ flag", "fail", call("absent", {old_variable()})});
  }

  void add_query() {
    variables_.clear();
    numbers_.clear();
    RandomCase::Query& query = test_.queries.emplace_back();
    query.head = term_of("e", head_arity_, [&] {
      if (variables_.empty() || below(8) != 0) return new_variable();
      return below(2) == 0 ? old_variable() : value();
    });
    // A block's number is seldom among its values.
    if (test_.in_models) query.goals.push_back(call("u0", {new_variable()}));
    if (below(4) == 0) add_cycle(query);
    for (std::size_t goals = 1 + below(query.goals.size() > 1 ? 2 : 6); goals > 0; --goals)
      query.goals.push_back(goal());
  }

  void add_cycle(RandomCase::Query& query) {
    const std::string end = old_variable();
    std::string from = variables_.back();
    for (std::size_t length = 3 + below(3); length > 0; --length) {
      const std::string to = length == 1 ? end : new_variable();
      const std::string name = pick({"b0", "b1", "b2", "either"});
      query.goals.push_back(below(2) == 0 ? call(name, {from, to}) : call(name, {to, from}));
      from = to;
    }
  }

  static constexpr std::size_t kWide = 70;

  RandomCase test_;
  std::size_t head_arity_;
  std::size_t values_;
  std::vector<std::string> variables_;
  // Those that a table has given a number.
  std::vector<std::string> numbers_;
};

}  // namespace

RandomCase random_joins(std::uint32_t seed, std::size_t examples) {
  return JoinGenerator(seed, examples).run();
}

}  // namespace hotpack::tests
