#include "cfjit/clusters/callees.hpp"

#include "wam/store/purity.hpp"

namespace hotpack::cfjit {

using wam::Predicate;

const Predicate* Callees::find(Cell functor, bool is_in_library) const {
  if (is_in_library) return database.find_in_library(functor);
  const Predicate* const of_program = program != nullptr ? program->find(functor) : nullptr;
  return of_program != nullptr ? of_program : database.find(functor);
}

bool calls_itself(const Predicate& predicate) {
  return std::ranges::any_of(predicate.procedure.rules->clauses(), [&](const wam::Clause* clause) {
    return wam::any_goal(clause->source.body, [&](Cell goal) {
      return goal.is_callable() && wam::functor_of(goal) == predicate.functor;
    });
  });
}

bool may_load_files(const wam::Database& database, const Predicate& predicate) {
  if ((database.expected() & wam::traits::kLoads) == 0) return false;
  wam::Purity purity(database, wam::traits::kLoads);
  return !std::ranges::all_of(predicate.procedure.rules->clauses(),
                              [&](const wam::Clause* clause) { return purity.is_pure(clause->source.body); });
}

bool may_try_tabled_goal(const Callees& callees, const wam::Alternative& alternative, bool is_in_library) {
  const wam::Database& database = callees.database;
  if ((database.expected() & wam::traits::kTabled) == 0 || alternative.rest == wam::atoms::kFail)
    return false;
  wam::Purity purity(database, wam::traits::kTabled | wam::traits::kEffect);
  return wam::any_goal(alternative.condition, [&](Cell goal) {
    const Predicate* const callee =
        goal.is_callable() ? callees.find(wam::functor_of(goal), is_in_library) : nullptr;
    if (is_in_library) return callee == nullptr ? goal.is_slot() : !callee->goal_arguments.empty();
    return (callee != nullptr && callee != database.find(callee->functor)) || !purity.is_pure(goal);
  });
}

}  // namespace hotpack::cfjit
