#include "wam/instructions/qualified_call.hpp"

#include "wam/code/body.hpp"
#include "wam/engine/fixed_code.hpp"
#include "wam/instructions/interpreter.hpp"
#include "wam/local/local_state.hpp"

namespace hotpack::wam {

Cell RunningGoalResolver::find_private(Cell module, Cell functor) const {
  const Cell shared = GoalResolver::find_private(module, functor);
  const LocalState* const local = machine_.local_if_any();
  return shared.is_none() && local != nullptr ? local->modules.find_private(module, functor) : shared;
}

bool RunningGoalResolver::is_replaced(Cell functor) const {
  return machine_.find(functor, machine_.database.find(functor))->behaviour().module != Module::Library;
}

Cell RunningGoalResolver::to_goal(Cell term) {
  const auto [module, goal] = strip(atoms::kUser, term);
  if (!machine_.database.modules().needs_resolving(module) || !goal.is_callable()) return goal;
  return control_of(goal) == Control::Goal ? resolve_goal(module, goal) : qualify_goals(module, goal);
}

Cell RunningGoalResolver::to_head(Cell term) {
  const auto [module, head] = strip(atoms::kUser, term);
  if (!head.is_callable() || !machine_.database.modules().needs_resolving(module)) return head;
  const Cell own = find_private(module, functor_of(head));
  return own.is_none() ? head : renamed(head, own);
}

Cell RunningGoalResolver::to_head_for_change(Qualified head) {
  const Database& database = machine_.database;
  if (!head.term.is_callable() || !database.modules().needs_resolving(head.module)) return head.term;
  const Cell functor = functor_of(head.term);
  if (const Cell own = find_private(head.module, functor); !own.is_none()) return renamed(head.term, own);
  const Predicate* const shared = database.find(functor);
  if (head.module == atoms::kUser || head.module == atoms::kSystem ||
      database.modules().is_exported(functor) || (shared != nullptr && shared->core))
    return head.term;
  const Cell own = Modules::private_functor(machine_.atoms, head.module, functor);
  machine_.local().modules.note_predicate(machine_.atoms, own);
  return renamed(head.term, own);
}

const Word* call_qualified(Machine& machine) {
  Cell* const registers = machine.registers;
  RunningGoalResolver resolver(machine);
  const Cell goal = resolver.to_goal(resolver.qualify(registers[0], registers[1]));
  if (!goal.has_functor(functors::kQualified)) {
    registers[0] = to_body(machine, goal);
    return fixed::kInterpret;
  }
  machine.callee = machine.database.find_in_library(functor_of(goal.argument(1)));
  copy_cells(goal.argument(1).arguments(), registers);
  return fixed::kCallPredicate;
}

}  // namespace hotpack::wam
