// Goals and clauses as the public terms that settings and models are made of.
#pragma once

#include <map>
#include <set>

#include "hotpack/tree.hpp"
#include "runtime/base/collections/ranges.hpp"
#include "runtime/base/values/messages.hpp"

namespace hotpack::learn {

using runtime::BitRow, runtime::Bits, runtime::count_bits, runtime::count_common, runtime::first_bits,
    runtime::for_each_bit, runtime::for_each_common, runtime::has_bit, runtime::intersect, runtime::is_subset,
    runtime::kWordBits, runtime::set_bit, runtime::subtract, runtime::unite, runtime::words_for;
using runtime::throw_at, runtime::throw_error, runtime::Warn, runtime::warn_at;
using Target = Tree::Target;

// A, B, ... Z, A1, B1, ...
Term variable_at(std::size_t number);
inline Term count_term(std::size_t count) { return Term::integer(static_cast<std::int64_t>(count)); }
// An integer, if it is whole.
Term number_term(double number);
// With the variables A, B and so on.
Term most_general_goal(const std::string& name, std::size_t arity);
// With `_` for all arguments but one.
Term goal_with(const std::string& name, std::size_t arity, std::size_t place, const Term& argument);
// `Head :- Goals`, or without a head `?- Goals`.
Term query_of(const std::optional<Term>& head, std::span<const Term> goals);
// `value(Head, Value) :- Goals`.
Term value_query(const std::optional<Term>& head, std::span<const Term> goals, const Term& value);
inline Term query_of(const Term& body) { return Term::compound("?-", {body}); }

double with_digits(double value, int digits);
// So that a saved model is short and exact.
inline double rounded(double value) { return value == 0 || value == 1 ? value : with_digits(value, 6); }

// As in "append/3".
std::string indicator_of(const std::string& name, std::size_t arity);
inline std::string indicator_of(const Term& goal) { return indicator_of(goal.name(), goal.arity()); }
// For people: as it is, unless that would be empty or more than a line.
std::string plain_text(const std::string& text);
// As in "in(A, B), circle(B)".
std::string goals_text(std::span<const Term> goals);

inline bool is_anonymous(const Term& term) { return term.is_variable() && term.name() == "_"; }
inline bool has_name_among(const Term& term, std::initializer_list<std::string_view> names) {
  return contains(names, term.name());
}
inline bool calls(const Term& goal, const std::optional<Term>& head) {
  return head && goal.is(head->name(), head->arity());
}
// The goal under any negations.
const Term& positive_goal(const Term& goal);
// The goals that a body calls, from within its control constructs and all-solutions predicates.
std::vector<Term> goals_called_by(const Term& body);

void for_each_subterm(const Term& term, const std::function<void(const Term&)>& visit);
// Puts `replacement(variable)` for each occurrence of a variable, `_` included.
Term with_variables(const Term& term, const std::function<Term(const Term&)>& replacement);
// With this before the name of each variable, which sets them apart from all others. Each `_` gets a name.
Term renamed_apart(const Term& term, const std::string& prefix);

// Aleph's bound on the depth of proofs. Only the goals that could reach it pay for it.
inline constexpr const char* kDepthBoundCall = "depth_bound_call";
bool needs_bound(const Term& goal, const Tree::DepthLimit& limit);
// A clause, `?- Body` or a program, with each goal that needs it inside depth_bound_call/2.
Term with_bounds(const Term& query, const Tree::DepthLimit& limit);
// The goals of such a body, as they were.
std::vector<Term> without_bounds(const Term& body, const Tree::DepthLimit& limit);

// Values for the variables of a pattern.
class Substitution {
 public:
  // Null if it has none.
  const Term* find(const std::string& variable) const;
  // The first value stands.
  void bind(std::string variable, Term value) { values_.try_emplace(std::move(variable), std::move(value)); }
  // Binds the pattern's variables so that it is the term. If it cannot be, some may stay bound.
  bool match(const Term& pattern, const Term& term);
  Term apply(const Term& pattern) const;

 private:
  HashMap<std::string, Term> values_;
};

// Names variables as a person would: `_` for one that occurs once, and the others in order. It also leaves
// out a repeated guard number/1. A copy goes on from the goals so far, as a branch of a tree does.
class Tidier {
 public:
  // The head's variables keep their names.
  explicit Tidier(const std::optional<Term>& head = {});
  // `later` are the goals that may go on from these.
  std::vector<Term> tidy(std::span<const Term> goals, std::span<const Term> later = {});

 private:
  std::map<std::string, Term> names_;
  std::vector<Term> said_;
};

}  // namespace hotpack::learn
