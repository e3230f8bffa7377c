#include "wam/instructions/interpreter.hpp"

#include "wam/code/body.hpp"
#include "wam/engine/errors.hpp"
#include "wam/engine/work_meter.hpp"
#include "wam/instructions/call_ops.hpp"
#include "wam/instructions/qualified_call.hpp"

namespace hotpack::wam {
namespace {

Code fail_as_undefined(Machine& machine, Cell functor) {
  const std::vector<std::string>& missing = machine.database.missing_libraries();
  if (!missing.empty()) missing_library_error(machine, functor, missing);
  if (machine.unknown() != Unknown::Fail) machine.note_undefined(functor);
  if (machine.unknown() == Unknown::Error)
    existence_error(machine, "procedure", make_indicator(machine, functor));
  return machine.stacks.choice->alternative;
}

// Makes the interpreter go on with `slots.front()` when the goal about to start has succeeded.
void push_continuation(Machine& machine, Code continuation, Choice* cut, std::initializer_list<Cell> slots) {
  std::ranges::copy(slots, machine.stacks.push_frame(slots.size(), cut)->slots());
  machine.stacks.continuation = continuation;
}

// Returns the goal to run first, and sets `cut` for it.
Cell start_alternative(Machine& machine, const Alternative& alternative, Choice*& cut) {
  const std::array saved{alternative.rest, machine.stacks.encode(cut)};
  Choice* const choice = machine.stacks.push_choice(
      alternative.condition.is_none() || alternative.rest == atoms::kFail ? fixed::kElse : fixed::kOtherwise,
      saved);
  if (alternative.condition.is_none()) return alternative.body;
  push_continuation(machine, alternative.soft ? fixed::kSoftThen : fixed::kThen, std::exchange(cut, choice),
                    {alternative.body, machine.stacks.encode(choice)});
  return alternative.condition;
}

// Whether it is a few goals in a row, none of them a variable, which is a body as it stands.
bool is_plain_conjunction(Cell term) {
  constexpr int kFew = 32;
  for (int goals = 0;
       goals < kFew && term.has_functor(functors::kAnd) && control_of(term.argument(0)) == Control::Goal;
       ++goals)
    term = term.argument(1);
  return control_of(term) == Control::Goal;
}

const Predicate* load_goal(Machine& machine, Cell goal, Code& next) {
  const Predicate* const predicate = machine.find(functor_of(goal), machine.database.find(functor_of(goal)));
  if (predicate == nullptr) {
    machine.charge(1);
    next = fail_as_undefined(machine, functor_of(goal));
    return nullptr;
  }
  copy_cells(goal.arguments(), machine.registers);
  return predicate;
}

}  // namespace

Code call_undefined(Machine& machine, const Predicate& predicate) {
  if (!predicate.behaviour().waits_for_file) return fail_as_undefined(machine, predicate.functor);
  machine.database.load_library_for(predicate);
  machine.callee = &predicate;
  return fixed::kCallPredicate;
}

const Predicate* interpret_body(Machine& machine, Cell body, Choice* cut, Code& next) {
  if (machine.has_woken()) [[unlikely]] {
    push_continuation(machine, fixed::kNext, cut, {body});
    next = machine.run_woken();
    return nullptr;
  }
  for (;;) {
    switch (control_of(body)) {
      case Control::Goal: return load_goal(machine, body, next);
      case Control::And:
        machine.charge_free_step();
        push_continuation(machine, fixed::kNext, cut, {body.argument(1)});
        body = body.argument(0);
        break;
      case Control::Variable:
        machine.charge(1);
        body = to_body(machine, body);
        cut = machine.stacks.choice;
        break;
      case Control::Scope:
        machine.charge_free_step();
        body = body.argument(0);
        cut = machine.stacks.choice;
        break;
      case Control::Cut:
        machine.stacks.choice = cut;
        next = fixed::kWake;
        return nullptr;
      case Control::True: next = machine.stacks.continuation; return nullptr;
      case Control::Fail: next = machine.stacks.choice->alternative; return nullptr;
      case Control::NotCallable: type_error(machine, "callable", body);
      default: machine.charge_free_step(); body = start_alternative(machine, first_alternative(body), cut);
    }
  }
}

const Predicate* load_closure(Machine& machine, std::size_t extra) {
  Cell* const registers = machine.registers;
  const Cell closure = deref(registers[0]);
  const std::span<const Cell> given = closure.arguments();
  if (!closure.is_callable() || closure.has_functor(functors::kQualified) ||
      given.size() > kMaxPredicateArity)
    return nullptr;
  const Cell functor = Cell::functor(functor_of(closure).name(), given.size() + extra);
  const Predicate* const predicate = machine.find(functor, machine.database.find(functor));
  if (predicate == nullptr) return nullptr;
  const Procedure& procedure = predicate->procedure;
  const bool is_construct = procedure.kind == Procedure::Kind::Control && procedure.code == nullptr;
  if (is_construct || procedure.kind == Procedure::Kind::Undefined) return nullptr;
  if (given.empty()) copy_cells({registers + 1, extra}, registers);
  for (std::size_t index = extra; given.size() > 1 && index > 0; --index)
    registers[given.size() + index - 1] = registers[index];
  copy_cells(given, registers);
  return predicate;
}

Cell to_body(Machine& machine, Cell term) {
  term = deref(term);
  if (term.is_ref()) instantiation_error(machine);
  if (is_plain_conjunction(term)) return term;
  Cell body = term;
  // The control constructs are copied, so that a variable goal bound later still shows as a variable.
  absl::InlinedVector<Cell*, 8> pending{&body};
  // Only a body far larger than any that is typed costs anything.
  constexpr std::int64_t kFreeCells = 1024;
  WorkMeter meter(machine, kFreeCells);
  while (!pending.empty()) {
    meter.spend(1);
    Cell& goal = *pending.back();
    pending.pop_back();
    goal = machine.follow(goal);
    const Control control = control_of(goal);
    if (control == Control::NotCallable)
      type_error(machine, "callable", term.has_functor(functors::kNot) ? term.argument(0) : term);
    if (!has_subgoals(control)) continue;
    if (pending.size() * sizeof(Cell) > machine.memory_limit() / 2) throw Interrupt{StopCause::Memory};
    goal = make_term(machine.heap, functor_of(goal).name(), goal.arguments());
    for (Cell& subgoal : goal.arguments()) pending.push_back(&subgoal);
  }
  return body;
}

Cell add_arguments(Machine& machine, Cell goal, std::span<const Cell> extra) {
  goal = deref(goal);
  if (extra.empty()) return goal;
  if (goal.has_functor(functors::kQualified)) {
    RunningGoalResolver resolver(machine);
    const auto [module, closure] = resolver.strip(atoms::kUser, goal);
    return resolver.qualify(module, add_arguments(machine, closure, extra));
  }
  if (goal.is_ref()) instantiation_error(machine);
  if (!goal.is_callable()) type_error(machine, "callable", goal);
  const std::span<Cell> given = goal.arguments();
  if (given.size() + extra.size() > Cell::kMaxArity) representation_error(machine, "max_arity");
  machine.charge_bulk(given.size());
  const Cell extended =
      allocate_compound(machine.heap, Cell::functor(functor_of(goal).name(), given.size() + extra.size()));
  std::ranges::copy(extra, std::ranges::copy(given, extended.arguments().begin()).out);
  return extended;
}

}  // namespace hotpack::wam
