// Changing and inspecting predicates.
#include "wam/builtins/registry.hpp"
#include "wam/code/opcodes.hpp"
#include "wam/instructions/dynamic_call.hpp"
#include "wam/instructions/qualified_call.hpp"
#include "wam/local/local_state.hpp"

namespace hotpack::wam {
namespace {

constexpr Word kClauseCode[] = {Word(Op::dynamic_inspect), Word(ClauseUse::Read)};
constexpr Word kRetractCode[] = {Word(Op::dynamic_inspect), Word(ClauseUse::Retract)};

template <bool AtEnd>
bool assert_plainly(Machine& machine, const Cell* args) {
  assert_clause(machine, args[0], AtEnd);
  return true;
}

// A reference to a clause is '$clause'(Name, Arity, Generation).
template <bool AtEnd>
bool assert_referenced(Machine& machine, const Cell* args) {
  if (!deref(args[1]).is_ref()) uninstantiation_error(machine, args[1]);
  const auto [list, entry] = assert_clause(machine, args[0], AtEnd);
  list.reference(entry);
  const Cell functor = list.predicate().functor;
  return machine.unify(args[1],
                       make_term(machine.heap, machine.atoms.intern("$clause"),
                                 {functor.name(), make_size(functor.arity()), Cell::integer(entry.born)}));
}

// '$referenced'(+Name, +Arity, +Generation, -Clause), which `erase` in the last place erases instead.
bool use_reference(Machine& machine, const Cell* args) {
  const auto arity = static_cast<std::size_t>(expect_integer(machine, args[1])) % (kMaxPredicateArity + 1);
  ClauseList* const list = machine.local().find_changed(Cell::functor(expect_atom(machine, args[0]), arity));
  ClauseList::Entry* const entry =
      list != nullptr ? list->find_referenced(expect_integer(machine, args[2])) : nullptr;
  if (entry == nullptr) return false;
  if (deref(args[3]).is_atom()) {
    erase_clause(machine, *list, *entry);
    return true;
  }
  Arena arena;
  const Cell clause = make_term(arena, atoms::kNeck,
                                {make_term(arena, deref(args[0]), entry->source.head), entry->source.body});
  return machine.unify(args[3], machine.build({clause, entry->source.variables}));
}

bool has_clauses(const Predicate& predicate) {
  return predicate.definition && !predicate.definition->is_empty();
}

// '$user_predicates'(-Indicators): those that have clauses.
bool user_predicates(Machine& machine, const Cell* args) {
  const LocalState& local = machine.local();
  std::vector<Cell> indicators;
  for (const Predicate* predicate : machine.database.predicates(Module::User)) {
    if (has_clauses(*predicate) && !local.changed.contains(predicate->functor.bits()))
      indicators.push_back(make_indicator(machine, predicate->functor));
  }
  for (const auto& [functor, clauses] : local.changed) {
    if (!clauses.all(local.generation).is_at_end())
      indicators.push_back(make_indicator(machine, Cell::from_bits(functor)));
  }
  machine.charge_bulk(machine.database.predicates(Module::User).size() + local.changed.size());
  return machine.unify(args[0], make_list(machine.heap, indicators));
}

// '$has_clauses'(+Name, +Arity)
bool is_current(Machine& machine, const Cell* args) {
  const std::int64_t arity = expect_integer(machine, args[1]);
  if (Word(arity) > kMaxPredicateArity) return false;
  const Cell functor = Cell::functor(expect_atom(machine, args[0]), Word(arity));
  if (const ClauseList* const changed = machine.local().find_changed(functor))
    return !changed->all(machine.local().generation).is_at_end();
  const Predicate* const shared = machine.database.find_defined_by_user(functor);
  return shared != nullptr && has_clauses(*shared);
}

// '$predicate_kind'(+Head, -Kind). Fails for an undefined predicate.
bool predicate_kind(Machine& machine, const Cell* args) {
  const Cell head = expect_bound(machine, RunningGoalResolver(machine).to_head(args[0]));
  if (!head.is_callable()) return false;
  const Cell functor = functor_of(head);
  const Predicate* const shared = machine.database.find(functor);
  if (shared != nullptr) machine.database.load_library_for(*shared);
  const bool changed = machine.local().changed.contains(functor.bits());
  if (!changed && (shared == nullptr || shared->procedure.kind == Procedure::Kind::Undefined)) return false;
  const char* const fixed = !changed && shared->is_static() ? "static" : "built_in";
  return machine.unify(args[1], machine.atoms.intern(changed || shared->dynamic ? "dynamic" : fixed));
}

}  // namespace

void add_clauses(Registry& registry) {
  for (Predicate* const asserting : {&registry.core("asserta", 1, assert_plainly<false>),
                                     &registry.core("assertz", 1, assert_plainly<true>),
                                     &registry.library("asserta", 2, assert_referenced<false>),
                                     &registry.library("assertz", 2, assert_referenced<true>)}) {
    asserting->has_effects = true;
    asserting->module_arguments = 1;
  }
  registry.effect("$referenced", 4, use_reference);
  registry.core("$has_clauses", 2, is_current);
  registry.control("clause", 2, kClauseCode).module_arguments = 1;
  registry.control("$retract", 2, kRetractCode).has_effects = true;
  registry.effect("$make_dynamic", 1, [](Machine& machine, const Cell* args) {
    clauses_to_change(machine, args[0]);
    return true;
  });
  registry.effect("$make_undefined", 1, [](Machine& machine, const Cell* args) {
    clauses_to_change(machine, args[0]).set_abolished(true);
    return true;
  });
  registry.core("$user_predicates", 1, user_predicates);
  registry.core("$predicate_kind", 2, predicate_kind);
}

}  // namespace hotpack::wam
