// The facts by which a bias speaks of a program, as Popper's generator has them, such as body_literal/4.
#pragma once

#include "runtime/learn/bias/asp/facts.hpp"
#include "runtime/learn/bias/asp/values.hpp"
#include "runtime/learn/bias/bias.hpp"

namespace hotpack::learn {

// Those that depend only on the limits; those that describe the variables of a program and their types; those
// that tell more about it; and those by which a bias bans literals.
inline constexpr std::string_view kOfLimits = "var/1 vars/2 var_pos/3 var_member/2 head_vars/2";
inline constexpr std::string_view kOfVariables =
    "clause/1 head_literal/4 head_var/2 body_var/2 clause_var/2 var_type/3";
inline constexpr std::string_view kOfLiterals =
    "body_literal/4 body_size/2 size/1 singleton/1 recursive/0 recursive_clause/3 base_clause/3";
inline constexpr std::string_view kOfBans = "bad_body/2 bad_body/3";
// Those that hold in Popper's generator even without predicate invention, and have no facts here.
inline constexpr std::string_view kOnlyInPopper =
    "appears/1 appears/2 arity/2 bigger/2 body_aux/2 body_subset/2 deffo_safe/2 direction_/3 direction_aux/3 "
    "fixed_var_type/2 good_vars/2 head_aux/2 head_connected/2 index/2 max_arity/1 max_size/1 multiclause/2 "
    "not_body_subset/2 num_clauses/2 num_in_args/2 num_recursive/2 ordered_vars/2 pi_or_rec/0 "
    "pi_or_rec_enabled/0 pred_arg_type/3 safe_bvar/2 same_head/2 seen_arity/1 type_mismatch/2 type_pos/3 "
    "valid_var/2";

inline asp::Predicates predicates_named(TermTable& terms, std::initializer_list<std::string_view> lists) {
  asp::Predicates predicates;
  for (const std::string_view list : lists) {
    for (const std::string& indicator : split(list, ' '))
      predicates.emplace(terms.atom(split(indicator, '/')[0]), std::stoul(split(indicator, '/')[1]));
  }
  return predicates;
}

// The ways to put some of so many things in a row.
inline std::size_t arrangements(std::size_t of, std::size_t taken) {
  std::size_t count = 1;
  for (std::size_t at = 0; at < taken; ++at) count *= of - at;
  return count;
}

// Adds facts, as far as some statement reads them.
struct Describer {
  // Throws Error if they are too many.
  void describe_limits() {
    for (std::size_t variable = 0; variable < bias.max_vars; ++variable) add("var", {number(variable)});
    add("head_vars", {number(bias.keys), tuple(indices(bias.keys))});
    if (!asp::have_any_in_common(read, predicates_named(terms, {"vars/2 var_pos/3 var_member/2"}))) return;
    for (const std::size_t arity :
         united(sorted_distinct(transformed(bias.modes, &Mode::arity)), {bias.keys})) {
      if (arrangements(bias.max_vars, arity) * (1 + (2 * arity)) > asp::kMostFacts)
        throw Error("the bias speaks of all tuples of variables, and there are too many; lower max_vars");
      describe_tuples(Literal(0, arity), 0);
    }
  }

  // Its clauses are numbered on from the first. Unless it is whole, its bodies may still grow.
  void describe_program(std::span<const PackedBody> bodies, std::size_t first_clause, bool is_whole) {
    std::size_t size = 0;
    for (const PackedBody& body : bodies) {
      describe_clause(body, number(first_clause++), is_whole);
      size += 1 + body.size();
    }
    if (is_whole) add("size", {number(size)});
  }

  // All the tuples of different variables that go on from the first `filled` arguments.
  void describe_tuples(Literal literal, std::size_t filled) {
    if (filled < literal.arity()) {
      for (std::size_t variable = 0; variable < bias.max_vars; ++variable) {
        if (!is_within(mask_of(variable), literal.variables(mask_below(filled))))
          describe_tuples(literal.with(filled, variable), filled + 1);
      }
      return;
    }
    const TermId whole = tuple(literal.arguments());
    add("vars", {number(filled), whole});
    for (std::size_t at = 0; at < filled; ++at) {
      add("var_pos", {number(literal[at]), whole, number(at)});
      add("var_member", {number(literal[at]), whole});
    }
  }

  // What a longer body could make false is said only of a whole program.
  void describe_clause(const PackedBody& body, TermId clause, bool is_whole) {
    const TermId target = terms.atom(bias.heads.back().callee.name);
    const TermId arity = number(bias.keys);
    add("clause", {clause});
    add("head_literal", {clause, target, arity, tuple(indices(bias.keys))});
    const Mask in_head = mask_below(bias.keys);
    const Bias::Types types = bias.types_in(body);
    for (std::size_t variable = 0; is_within(mask_of(variable), in_head | variables_of(body)); ++variable) {
      const TermId own = number(variable);
      add("clause_var", {clause, own});
      if (variable < bias.keys) add("head_var", {clause, own});
      if (is_within(mask_of(variable), variables_of(body))) add("body_var", {clause, own});
      if (types[variable] != TermTable::kAnonymous) add("var_type", {clause, own, types[variable]});
    }
    Mask seen = in_head;
    Mask repeated = in_head;
    for (const Literal literal : body) {
      add("body_literal", {clause, terms.atom(bias.callee(literal).name), number(literal.arity()),
                           tuple(literal.arguments())});
      repeated |= std::exchange(seen, seen | literal.variables()) & literal.variables();
    }
    if (bias.is_recursive(body)) {
      add("recursive", {});
      add("recursive_clause", {clause, target, arity});
    }
    if (!is_whole) return;
    if (!bias.is_recursive(body)) add("base_clause", {clause, target, arity});
    add("body_size", {clause, number(body.size())});
    for (Mask rest = seen & ~repeated; rest != 0; rest &= rest - 1)
      add("singleton", {number(std::countr_zero(rest))});
  }

  TermId number(std::size_t value) { return terms.add(count_term(value)); }

  TermId tuple(const auto& variables) {
    TermIds numbers;
    for (const std::size_t variable : variables) numbers.push_back(number(variable));
    return terms.compound("", numbers);
  }

  void add(const char* name, const TermIds& arguments) {
    if (read.contains({terms.atom(name), arguments.size()})) facts.add(terms.compound(name, arguments));
  }

  TermTable& terms;
  const Bias& bias;
  const asp::Predicates& read;
  asp::Facts& facts;
};

}  // namespace hotpack::learn
