// Changing and inspecting predicates.
#include "wam/builtins/registry.hpp"
#include "wam/code/opcodes.hpp"
#include "wam/instructions/dynamic_call.hpp"
#include "wam/instructions/interpreter.hpp"
#include "wam/local/local_state.hpp"

namespace hotpack::wam {
namespace {

constexpr Word kClauseCode[] = {Word(Op::dynamic_inspect), Word(ClauseUse::Read)};
constexpr Word kRetractCode[] = {Word(Op::dynamic_inspect), Word(ClauseUse::Retract)};

ClauseList& clauses_to_change(Machine& machine, Cell head) {
  if (!expect_bound(machine, head).is_callable()) type_error(machine, "callable", head);
  const Cell functor = functor_of(deref(head));
  if (ClauseList* const changed = machine.local().find_changed(functor)) return *changed;
  if (functor.arity() > kMaxPredicateArity) representation_error(machine, "max_arity");
  const Predicate* const shared = machine.database.find(functor);
  if (shared != nullptr && (shared->core || shared->is_static())) {
    permission_error(machine, "modify", "static_procedure", make_indicator(machine, functor));
  }
  return machine.changeable(functor);
}

// Memory that is known to be enough.
struct FixedSpace {
  Cell* next;

  Cell* allocate(std::size_t cells) { return std::exchange(next, next + cells); }
};

template <bool AtEnd>
bool assert_clause(Machine& machine, const Cell* args) {
  auto [head, body] = split_clause(add_arguments(machine, args[0], {}));
  head = add_arguments(machine, expect_bound(machine, head), {});
  body = deref(body).is_ref() ? make_term(machine.heap, atoms::kCall, {body}) : to_body(machine, body);
  ClauseList& clauses = clauses_to_change(machine, head);
  auto entry = std::make_unique<ClauseList::Entry>();
  entry->born = ++machine.local().generation;
  // The size is known only once it is stored, so it is then moved to memory that fits.
  Arena& scratch = machine.local().scratch;
  scratch.clear();
  std::size_t cells = 0;
  const StoredTerm stored =
      machine.store(make_term(machine.heap, atoms::kNeck, {head, body}), scratch, cells);
  constexpr std::size_t kBytesPerClause = 512;
  entry->bytes = kBytesPerClause + (cells * sizeof(Cell));
  machine.spend_memory(entry->bytes);
  entry->memory = std::make_unique<Cell[]>(cells);
  FixedSpace space{entry->memory.get()};
  const Cell clause = copy_term(space, stored.root, [](Cell) { return Cell(); });
  entry->source = {clause.argument(0).arguments(), clause.argument(1), stored.variables};
  clauses.add(std::move(entry), AtEnd);
  return true;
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
  machine.charge_bulk(machine.database.predicate_count() + local.changed.size());
  return machine.unify(args[0], make_list(machine.heap, indicators));
}

// '$predicate_kind'(+Head, -Kind). Fails for an undefined predicate.
bool predicate_kind(Machine& machine, const Cell* args) {
  if (!expect_bound(machine, args[0]).is_callable()) return false;
  const Cell functor = functor_of(deref(args[0]));
  const Predicate* const shared = machine.database.find(functor);
  const bool changed = machine.local().changed.contains(functor.bits());
  if (!changed && (shared == nullptr || shared->procedure.kind == Procedure::Kind::Undefined)) return false;
  const char* const fixed = !changed && shared->is_static() ? "static" : "built_in";
  return machine.unify(args[1], machine.atoms.intern(changed || shared->dynamic ? "dynamic" : fixed));
}

}  // namespace

void add_clauses(Registry& registry) {
  registry.effect("asserta", 1, assert_clause<false>);
  registry.effect("assertz", 1, assert_clause<true>);
  registry.control("clause", 2, kClauseCode);
  registry.control("$retract", 2, kRetractCode).has_effects = true;
  registry.effect("$make_dynamic", 1, [](Machine& machine, const Cell* args) {
    clauses_to_change(machine, args[0]);
    return true;
  });
  registry.core("$user_predicates", 1, user_predicates);
  registry.core("$predicate_kind", 2, predicate_kind);
}

}  // namespace hotpack::wam
