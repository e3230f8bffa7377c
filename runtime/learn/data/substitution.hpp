// Values for the variables of a pattern.
#pragma once

#include "hotpack/term.hpp"
#include "wam/term/hash_table.hpp"

namespace hotpack::learn {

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

// As in "append/3".
std::string indicator_of(const std::string& name, std::size_t arity);
inline std::string indicator_of(const Term& goal) { return indicator_of(goal.name(), goal.arity()); }

// The goals that a body calls, from within its control constructs and all-solutions predicates.
std::vector<Term> goals_called_by(const Term& body);

}  // namespace hotpack::learn
