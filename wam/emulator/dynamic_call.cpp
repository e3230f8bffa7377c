#include "wam/emulator/dynamic_call.hpp"

#include "wam/emulator/fixed_code.hpp"
#include "wam/engine/errors.hpp"
#include "wam/local/local_state.hpp"

namespace hotpack::wam {
namespace {

// As its choice point saves it.
struct Search {
  Cell head;
  Cell body;
  Cell use;
  Cell generation;
  Cell position;
};
using SavedSearch = std::array<Cell, sizeof(Search) / sizeof(Cell)>;

void retract(Machine& machine, ClauseList& clauses, ClauseList::Position position) {
  LocalState& local = machine.local();
  clauses.erase(position, ++local.generation);
  if (!clauses.wants_purge()) return;
  ClauseList::Generation oldest = local.generation;
  std::size_t effort = 0;
  for (Choice* choice = machine.stacks.choice; choice != nullptr; choice = choice->previous, ++effort) {
    if (choice->alternative != fixed::kRetryDynamic || choice->next != &clauses) continue;
    oldest = std::min(oldest, choice->saved()[offsetof(Search, generation) / sizeof(Cell)].as_int());
  }
  local.bytes -= clauses.purge(oldest, effort);
}

// Tries the first candidate after the search's position.
const Word* advance(Machine& machine, ClauseList& clauses, Search search) {
  Stacks& stacks = machine.stacks;
  const std::span<Cell> arguments = search.head.arguments();
  const Cell key = arguments.empty() ? Cell() : index_key(deref(arguments.front()));
  const std::optional<ClauseList::Position> position =
      clauses.next(search.position.as_int(), key, search.generation.as_int());
  if (!position) return stacks.choice->alternative;
  Choice* const cut = stacks.choice;
  if (clauses.next(*position, key, search.generation.as_int())) {
    search.position = Cell::integer(*position);
    stacks.push_choice(fixed::kRetryDynamic, std::bit_cast<SavedSearch>(search))->next = &clauses;
  }
  const ClauseSource& clause = clauses.at(*position);
  const Cell* const variables = machine.heap.new_variables(clause.variables);
  for (std::size_t index = 0; index < arguments.size(); ++index) {
    if (!machine.unify(arguments[index], instantiate(machine.heap, clause.head[index], variables)))
      return stacks.choice->alternative;
  }
  const Cell body = instantiate(machine.heap, clause.body, variables);
  if (ClauseUse(search.use.as_int()) == ClauseUse::Call) {
    machine.registers[0] = body;
    machine.cut_barrier = cut;
    return fixed::kInterpretBody;
  }
  if (!machine.unify(search.body, body)) return stacks.choice->alternative;
  if (ClauseUse(search.use.as_int()) == ClauseUse::Retract) retract(machine, clauses, *position);
  return stacks.continuation;
}

const Word* start(Machine& machine, ClauseList& clauses, Cell head, Cell body, ClauseUse use) {
  return advance(machine, clauses,
                 {head, body, Cell::integer(std::int64_t(use)), Cell::integer(machine.local().generation),
                  Cell::integer(ClauseList::kBeforeAll)});
}

}  // namespace

const Word* call_dynamic(Machine& machine, ClauseList& clauses) {
  const Cell functor = clauses.predicate().functor;
  machine.safe_point(functor.arity());
  const Cell goal =
      make_term(machine.heap, functor.name(), std::span<const Cell>(machine.registers, functor.arity()));
  return start(machine, clauses, goal, atoms::kTrue, ClauseUse::Call);
}

const Word* inspect_clauses(Machine& machine, ClauseUse use) {
  const Cell head = deref(machine.registers[0]);
  const Cell body = deref(machine.registers[1]);
  if (head.is_ref()) instantiation_error(machine);
  if (!head.is_callable()) type_error(machine, "callable", head);
  if (use == ClauseUse::Read && !body.is_ref() && !body.is_callable()) type_error(machine, "callable", body);
  const Cell functor = functor_of(head);
  const Predicate* const shared = machine.database.find(functor);
  if (shared != nullptr && (shared->core || (use == ClauseUse::Retract && shared->is_static()))) {
    permission_error(machine, "access", "private_procedure", make_indicator(machine, functor));
  }
  if (machine.database.find_own(functor) == nullptr && !machine.local().changed.contains(functor.bits())) {
    return machine.stacks.choice->alternative;
  }
  const auto model = static_cast<std::size_t>(machine.model.as_int());
  return start(
      machine,
      use == ClauseUse::Retract ? machine.changeable(functor) : machine.local().readable(functor, model),
      head, body, use);
}

const Word* retry_dynamic_call(Machine& machine) {
  machine.charge(1);
  Choice* const choice = machine.stacks.choice;
  machine.stacks.unwind(choice);
  SavedSearch saved;
  std::copy_n(choice->saved(), saved.size(), saved.begin());
  return advance(machine, *static_cast<ClauseList*>(const_cast<void*>(choice->next)),
                 std::bit_cast<Search>(saved));
}

}  // namespace hotpack::wam
