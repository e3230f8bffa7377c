// Puts goals under Aleph's bound on the depth of proofs, and takes them out again.
#include "runtime/learn/hypothesis/terms.hpp"

namespace hotpack::learn {
namespace {

Term bounded_goal(const Term& goal, const Tree::DepthLimit& limit) {
  return needs_bound(goal, limit) ? Term::compound(kDepthBoundCall, {goal, count_term(limit.depth)}) : goal;
}

}  // namespace

bool needs_bound(const Term& goal, const Tree::DepthLimit& limit) {
  const Term& called = positive_goal(goal);
  return called.is_callable() && limit.predicates.contains({called.name(), called.arity()});
}

Term with_bounds(const Term& query, const Tree::DepthLimit& limit) {
  if (limit.predicates.empty()) return query;
  if (query.is("program", 1)) {
    std::vector<Term> clauses = query[0].as_list().value_or(std::vector<Term>());
    for (Term& clause : clauses) clause = with_bounds(clause, limit);
    return Term::compound("program", {Term::list(clauses)});
  }
  if (!query.is(":-", 2) && !query.is("?-", 1)) return query;
  std::vector<Term> goals = query.arguments().back().conjuncts();
  for (Term& goal : goals) goal = bounded_goal(goal, limit);
  return query_of(query.is(":-", 2) ? std::optional(query[0]) : std::nullopt, goals);
}

std::vector<Term> without_bounds(const Term& body, const Tree::DepthLimit& limit) {
  std::vector<Term> goals = body.conjuncts();
  for (Term& goal : goals) {
    if (goal.is(kDepthBoundCall, 2) && bounded_goal(goal[0], limit) == goal) goal = Term(goal[0]);
  }
  return goals;
}

}  // namespace hotpack::learn
