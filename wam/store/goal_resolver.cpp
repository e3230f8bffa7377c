#include "wam/store/goal_resolver.hpp"

#include "wam/code/body.hpp"

namespace hotpack::wam {
namespace {

bool has_qualifier(Cell term) { return term.has_functor(functors::kQualified); }

}  // namespace

Qualified GoalResolver::strip(Cell module, Cell term) {
  for (term = deref(term); has_qualifier(term); term = deref(term.argument(1))) {
    count_step();
    if (deref(term.argument(0)).is_atom()) module = deref(term.argument(0));
  }
  return {module, term};
}

Cell GoalResolver::map_goals(Cell body, absl::FunctionRef<Cell(Cell)> map) {
  for (absl::InlinedVector<Cell*, 8> pending{&body}; !pending.empty();) {
    count_step();
    Cell& goal = *pending.back();
    pending.pop_back();
    goal = deref(goal);
    const Control control = control_of(goal);
    if (control == Control::Goal || control == Control::Variable) goal = map(goal);
    if (!has_subgoals(control)) continue;
    goal = make_term(*this, functor_of(goal).name(), goal.arguments());
    for (Cell& subgoal : goal.arguments()) pending.push_back(&subgoal);
  }
  return body;
}

Cell GoalResolver::qualify_goals(Cell module, Cell body) {
  return map_goals(body, [&](Cell goal) { return qualify(module, goal); });
}

Cell GoalResolver::with_qualified_arguments(Cell module, Cell goal, const Predicate& callee) {
  const Cell original = goal;
  for (Word rest = callee.module_arguments; rest != 0; rest &= rest - 1) {
    const auto position = static_cast<std::size_t>(std::countr_zero(rest));
    const Cell argument = deref(goal.argument(position));
    if (has_qualifier(argument) && deref(argument.argument(0)).is_atom()) continue;
    if (goal == original) goal = make_term(*this, functor_of(goal).name(), goal.arguments());
    goal.arguments()[position] = qualify(module, argument);
  }
  return goal;
}

Cell GoalResolver::resolve_goal(Cell module, Cell goal) {
  const Cell own = find_private(module, functor_of(goal));
  if (!own.is_none()) goal = renamed(goal, own);
  const Predicate* const of_library = database_.library_choice_of(module, functor_of(goal));
  const Predicate* const callee = of_library != nullptr ? of_library : database_.find(functor_of(goal));
  if (callee != nullptr && !database_.is_library_name(module))
    goal = with_qualified_arguments(module, goal, callee->behaviour());
  return of_library != nullptr && is_replaced(of_library->functor) ? qualify(atoms::kSystem, goal) : goal;
}

Cell GoalResolver::resolve_body(Cell module, Cell body) {
  const auto resolve = [&](Cell goal) {
    if (goal.is_slot()) return qualify(module, goal);
    if (!has_qualifier(goal)) return resolve_goal(module, goal);
    // Unless it is found there, it keeps its qualifier: a plain name would be read as this module's.
    const Cell inner = goal.argument(1);
    const bool is_known = control_of(inner) == Control::Goal && goal.argument(0).is_atom() &&
                          !find_private(goal.argument(0), functor_of(inner)).is_none();
    return is_known ? resolve_goal(goal.argument(0), inner) : goal;
  };
  const bool changes = any_goal(body, [&](Cell goal) {
    return (goal.is_slot() || control_of(goal) == Control::Goal) && resolve(goal) != goal;
  });
  return changes ? map_goals(body, resolve) : body;
}

}  // namespace hotpack::wam
