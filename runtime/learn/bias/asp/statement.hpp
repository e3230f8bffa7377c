// Answer set programming (ASP) is the language of Popper's bias. This is the part of it that has one model,
// which needs no search: facts, rules with stratified negation and aggregates, and constraints.
#pragma once

#include "runtime/learn/hypothesis/term_table.hpp"

namespace hotpack::learn::asp {

// Each has the bits of the outcomes that it admits: less, equal and greater.
enum class Relation : std::uint8_t { Less = 1, Equal, AtMost, Greater, Unequal, AtLeast };
enum class Function : std::uint8_t { Count, Sum, Min, Max };

// In terms, a tuple is a compound with the empty name. An operator is a compound with its sign for a name;
// among those are `..` for an interval, `;` for alternatives and `|` for an absolute value.
struct Condition {
  enum class Kind : std::uint8_t { Atom, Comparison, Aggregate };

  // As in `V : body_var(C, V)`.
  struct Element {
    TermId tuple;
    std::vector<Condition> conditions;
  };
  // The comparison's left side, or the aggregate's value, stands in this relation to the term.
  struct Guard {
    Relation relation;
    TermId term;

    // Such a guard stays true as a count grows.
    bool is_lower_bound() const { return relation == Relation::Greater || relation == Relation::AtLeast; }
  };

  Kind kind = Kind::Atom;
  // A comparison never is: it has the opposite relation instead.
  bool is_negated = false;
  // The atom, or the comparison's left side.
  TermId term = 0;
  std::vector<Guard> guards = {};
  Function function = Function::Count;
  std::vector<Element> elements = {};
  // In bare braces each tuple is an atom, and counts only if that holds.
  bool counts_atoms = false;
  // The variables of the elements that the statement has outside all elements too.
  std::vector<std::uint32_t> shared = {};
};

struct Statement {
  Place place;
  // A constraint has none.
  std::optional<TermId> head = {};
  std::vector<Condition> body = {};
  std::size_t variables = 0;
};

inline constexpr std::string_view kUsePopper = "`python -m hotpack.popper` runs Popper itself on such a task";

// The error for what is ASP, but not of this part.
[[noreturn]] inline void refuse(const Place& place, std::string_view what) {
  throw_at(place, "hotpack cannot honour {} in a bias; {}", what, kUsePopper);
}

// Throws InputError.
std::vector<Statement> read_statements(std::string_view text, const std::string& file, TermTable& terms);

// A name, which is an atom of the table, and an arity.
using Predicate = std::pair<TermId, std::size_t>;
using Predicates = std::set<Predicate>;
// Statements in groups. A group negates or aggregates only what earlier groups derive.
using Strata = std::vector<std::vector<Statement>>;

Predicate predicate_of(const TermTable& terms, TermId atom);
// Those of all the atom's alternatives, if there is an atom.
Predicates predicates_of(const TermTable& terms, std::optional<TermId> atom);
Predicates predicates_read_by(const TermTable& terms, std::span<const Condition> conditions);
bool have_any_in_common(const Predicates& some, const Predicates& others);

// Moves out the statements that depend on the predicates, and adds to those what the statements derive.
std::vector<Statement> take_dependents(const TermTable& terms, std::vector<Statement>& statements,
                                       Predicates& predicates);

// Throws InputError if a predicate depends on its own negation.
Strata stratify(const TermTable& terms, std::vector<Statement> statements);

}  // namespace hotpack::learn::asp
