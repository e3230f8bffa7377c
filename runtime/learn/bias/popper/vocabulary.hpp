// The facts by which a bias speaks of a program, as Popper's generator has them: body_literal/4, var_type/3
// and so on.
#pragma once

#include "runtime/learn/bias/asp/facts.hpp"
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
asp::Predicates predicates_named(TermTable& terms, std::initializer_list<std::string_view> lists);

// The ways to put some of so many things in a row.
std::size_t arrangements(std::size_t of, std::size_t taken);

// Adds facts, as far as some statement reads them.
struct Describer {
  // Throws Error if they are too many.
  void describe_limits();
  // Its clauses are numbered on from the first. Unless it is whole, its bodies may still grow.
  void describe_program(std::span<const PackedBody> bodies, std::size_t first_clause, bool is_whole);

  void describe_tuples(Literal literal, std::size_t filled);
  void describe_clause(const PackedBody& body, TermId clause, bool is_whole);
  TermId number(std::size_t value) { return terms.add(count_term(value)); }
  TermId tuple(const auto& variables);
  void add(const char* name, const TermIds& arguments);

  TermTable& terms;
  const Bias& bias;
  const asp::Predicates& read;
  asp::Facts& facts;
};

// Whether a statement may care which number a variable has, if it is not the head's. In doubt, it may.
bool may_look_at_numbers(TermTable& terms, const asp::Facts& known, const asp::Statement& statement,
                         std::size_t head_arity);

}  // namespace hotpack::learn
