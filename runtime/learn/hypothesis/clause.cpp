#include "runtime/learn/hypothesis/clause.hpp"

namespace hotpack::learn {

Clause Clause::after(const Step& step) const {
  Clause longer = *this;
  append(longer.goals, step.goals);
  append(longer.types, step.types);
  append(longer.declarations, step.declarations);
  longer.guards += step.guards;
  return longer;
}

Parts::Numbers variables_of(const TermTable& terms, std::span<const TermId> goals) {
  Parts::Numbers variables;
  for (const TermId goal : goals) append(variables, terms.variables(goal));
  return variables;
}

Parts parts_of(const TermTable& terms, const Clause& clause, std::size_t keys) {
  Parts parts(keys);
  for (const TermId goal : clause.goals) parts.add(terms.variables(goal));
  return parts;
}

Term query_of(const TermTable& terms, const Clause& clause) {
  const Term& head = terms.term(clause.head);
  return query_of(is_anonymous(head) ? std::nullopt : std::optional(head), terms.terms(clause.goals));
}

RuleSet::Rule rule_of(const TermTable& terms, const Clause& clause) {
  std::vector<Term> literals{terms.term(clause.head)};
  for (const TermId goal : clause.goals) append(literals, terms.term(goal).conjuncts());
  literals = Tidier().tidy(literals);
  return {literals.front(), {literals.begin() + 1, literals.end()}};
}

}  // namespace hotpack::learn
