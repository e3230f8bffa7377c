#include "runtime/learn/smallest/body_terms.hpp"

#include <numeric>

#include "runtime/learn/rules/rule_task.hpp"

namespace hotpack::learn {

BodyTerms::BodyTerms(const RuleSpace& space)
    : space_(space),
      head_(terms_.add_ground(Term::atom(space.declared().head.name))),
      negation_(terms_.add_ground(Term::atom("\\+"))) {
  TermIds variables;
  while (variables.size() < space.declared().head.arity)
    variables.push_back(terms_.variable(variables.size()));
  head_ = terms_.compound(head_, variables);
}

TermId BodyTerms::goal_of(Literal literal) {
  if (const auto known = goals_.find(literal); known != goals_.end()) return known->second;
  const DeclaredPredicate& predicate = space_.declared().predicates[literal.predicate()];
  const bool is_constant = predicate.kind == DeclaredPredicate::Kind::Constant;
  TermIds arguments;
  for (std::size_t at = 0; at < literal.arity(); ++at) arguments.push_back(terms_.variable(literal[at]));
  if (is_constant) arguments.push_back(terms_.add_ground(Term::parse(predicate.name, Dialect::Swi)));
  const TermId goal =
      terms_.compound(terms_.add_ground(Term::atom(is_constant ? "=" : predicate.name)), arguments);
  return goals_[literal] = goal;
}

TermIds BodyTerms::goals_of(std::span<const Literal> ordered) {
  Literal::Renaming names{};
  std::iota(names.begin(), names.end(), 0);
  auto count = static_cast<std::uint8_t>(space_.declared().head.arity);
  Mask named = mask_below(count);
  TermIds goals;
  for (const Literal literal : ordered) {
    for (std::size_t at = 0; at < literal.arity(); ++at) {
      if (!is_within(mask_of(literal[at]), named)) names[literal[at]] = count++;
      named |= mask_of(literal[at]);
    }
    goals.push_back(goal_of(literal.renamed(names)));
  }
  return goals;
}

void BodyTerms::add_query(QueryList& queries, const Body& body) {
  queries.add(goals_of(space_.in_running_order(body)));
}

void BodyTerms::add_query_past_errors(QueryList& queries, const Body& body) {
  std::vector<std::string> names;
  const TermId pattern =
      terms_.add(Term::parse("catch(catch(Goal, error(instantiation_error, _), true), _, fail)"), names);
  TermIds goals = goals_of(space_.in_running_order(body));
  for (TermId& goal : goals) goal = terms_.substitute(pattern, std::array{goal});
  queries.add(goals);
}

void BodyTerms::add_counterexample(QueryList& queries, const Body& body, Literal literal) {
  Body ordered = space_.in_running_order(body);
  // It comes as soon as it can, which spares the solutions of the goals after it.
  std::size_t place = 0;
  for (Mask bound = mask_below(space_.declared().head.arity); !is_within(literal.variables(), bound);)
    bound |= ordered[place++].variables();
  ordered.insert(ordered.begin() + place, literal);
  TermIds goals = goals_of(ordered);
  goals[place] = terms_.compound(negation_, {&goals[place], 1});
  queries.add(goals);
}

Term BodyTerms::clause_of(const Body& body) {
  return Term::clause(terms_.term(head_), terms_.terms(goals_of(space_.in_running_order(body))));
}

RuleSet::Rule BodyTerms::rule_of(const Body& body) {
  const Term clause = clause_of(body);
  return tidy_rule(clause[0], clause[1].conjuncts());
}

}  // namespace hotpack::learn
