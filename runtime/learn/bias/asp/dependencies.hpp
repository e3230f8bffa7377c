// Which statements need which others.
#pragma once

#include "runtime/learn/bias/asp/statement.hpp"

namespace hotpack::learn::asp {

using Predicates = std::set<Predicate>;
// Statements in groups. A group negates or aggregates only what earlier groups derive.
using Strata = std::vector<std::vector<Statement>>;

Predicate predicate_of(const TermTable& terms, TermId atom);
// Those of all the atom's alternatives.
Predicates predicates_of(const TermTable& terms, TermId atom);
Predicates predicates_read_by(const TermTable& terms, const Condition& condition);
Predicates predicates_read_by(const TermTable& terms, const Statement& statement);
bool have_any_in_common(const Predicates& some, const Predicates& others);

// Moves out the statements that depend on the predicates, and adds to those what the statements derive.
std::vector<Statement> take_dependents(const TermTable& terms, std::vector<Statement>& statements,
                                       Predicates& predicates);

// Throws InputError if a predicate depends on its own negation.
Strata stratify(const TermTable& terms, std::vector<Statement> statements);

}  // namespace hotpack::learn::asp
