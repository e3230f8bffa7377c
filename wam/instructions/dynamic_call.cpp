#include "wam/instructions/dynamic_call.hpp"

#include "wam/engine/clause_instance.hpp"
#include "wam/engine/errors.hpp"
#include "wam/engine/fixed_code.hpp"
#include "wam/instructions/interpreter.hpp"
#include "wam/instructions/qualified_call.hpp"
#include "wam/local/local_state.hpp"

namespace hotpack::wam {
namespace {

// A choice point saves this, and its cursor in `next` and `last`.
struct Search {
  Cell head;
  Cell body;
  Cell use;
  Cell generation;
  Cell links;
  // The ClauseList. The collector takes it for a reference that points outside the heap.
  Cell clauses;

  ClauseList& list() const { return *std::bit_cast<ClauseList*>(clauses); }
};
using SavedSearch = std::array<Cell, sizeof(Search) / sizeof(Cell)>;

Search search_of(Choice& choice) {
  SavedSearch saved;
  std::copy_n(choice.saved(), saved.size(), saved.begin());
  return std::bit_cast<Search>(saved);
}

// Memory that is known to be enough.
struct FixedSpace {
  Cell* next;

  Cell* allocate(std::size_t cells) { return std::exchange(next, next + cells); }
};

const Word* try_clause(Machine& machine, const Search& search, ClauseList::Entry& entry,
                       ClauseInstance& instance) {
  const Word* const failure = machine.stacks.choice->alternative;
  const Cell* argument = search.head.arguments().data();
  for (const Cell parameter : entry.source.head) {
    if (!instance.match(*argument++, parameter)) return failure;
  }
  if (ClauseUse(search.use.as_int()) == ClauseUse::Call) {
    if (entry.source.body == atoms::kTrue) return machine.stacks.continuation;
    machine.registers[0] = instance.build_body(entry.source.body);
    return fixed::kInterpretBody;
  }
  if (!instance.match(search.body, entry.source.body)) return failure;
  if (ClauseUse(search.use.as_int()) == ClauseUse::Retract) erase_clause(machine, search.list(), entry);
  return machine.stacks.continuation;
}

// Tries the cursor's next clause.
const Word* advance(Machine& machine, const Search& search, ClauseList::Cursor& cursor) {
  if (cursor.is_at_end()) {
    machine.charge_bulk(cursor.effort);
    return machine.stacks.choice->alternative;
  }
  ClauseList::Entry& entry = cursor.take(search.generation.as_int());
  machine.cut_barrier = machine.stacks.choice;
  if (!cursor.is_at_end()) {
    Choice* const choice =
        machine.stacks.push_choice(fixed::kRetryDynamic, std::bit_cast<SavedSearch>(search));
    choice->next = cursor.first;
    choice->last = cursor.open;
  }
  ClauseInstance instance(machine, entry.source.variables);
  const Word* const next = try_clause(machine, search, entry, instance);
  machine.charge_bulk(cursor.effort + instance.cells_visited());
  return next;
}

const Word* start(Machine& machine, ClauseList& clauses, Cell head, Cell body, ClauseUse use) {
  const ClauseList::Generation now = machine.local().generation;
  ClauseList::Cursor cursor = clauses.find(head.arguments(), now);
  const Search search{head,
                      body,
                      Cell::integer(std::int64_t(use)),
                      Cell::integer(now),
                      Cell::integer(static_cast<std::int64_t>(cursor.links)),
                      std::bit_cast<Cell>(&clauses)};
  return advance(machine, search, cursor);
}

// The cells that the compounds and boxes among some stored terms take.
std::size_t cells_below(std::span<const Cell> terms) {
  std::size_t cells = 0;
  for (TermStack pending(terms.begin(), terms.end()); !pending.empty();) {
    const Cell term = pending.back();
    pending.pop_back();
    if (!term.is_pointer()) continue;
    cells += term.is_box() ? box_cells(term).size() : term.arguments().size() + (term.is_struct() ? 1 : 0);
    pending.insert(pending.end(), term.arguments().begin(), term.arguments().end());
  }
  return cells;
}

// For a head that has been resolved.
ClauseList& list_to_change(Machine& machine, Cell head) {
  if (head.is_ref()) instantiation_error(machine);
  if (!head.is_callable()) type_error(machine, "callable", head);
  const Cell functor = functor_of(head);
  if (ClauseList* const changed = machine.local().find_changed(functor)) {
    changed->set_abolished(false);
    return *changed;
  }
  if (functor.arity() > kMaxPredicateArity) representation_error(machine, "max_arity");
  const Predicate* const shared = machine.database.find(functor);
  if (shared != nullptr && (shared->core || shared->is_static())) {
    permission_error(machine, "modify", "static_procedure", make_indicator(machine, functor));
  }
  return machine.changeable(functor);
}

// As Head :- Body, under the names that they have in their modules.
HeadAndBody clause_to_assert(Machine& machine, Cell term) {
  RunningGoalResolver resolver(machine);
  const auto [module, clause] = resolver.strip(atoms::kUser, term);
  auto [written_head, body] = split_clause(clause);
  const Qualified head = resolver.strip(module, written_head);
  body = deref(body).is_ref() ? make_term(machine.heap, atoms::kCall, {body}) : to_body(machine, body);
  if (head.module != module || machine.database.modules().needs_resolving(module))
    body = resolver.qualify_goals(module, body);
  return {resolver.to_head_for_change(head), body};
}

}  // namespace

ClauseList& clauses_to_change(Machine& machine, Cell head) {
  RunningGoalResolver resolver(machine);
  return list_to_change(machine, resolver.to_head_for_change(resolver.strip(atoms::kUser, head)));
}

AddedClause assert_clause(Machine& machine, Cell term, bool at_end) {
  const auto [head, body] = clause_to_assert(machine, term);
  ClauseList& clauses = list_to_change(machine, head);
  // The size is known only once it is stored, so it is then moved to memory that fits.
  Arena& scratch = machine.local().scratch;
  scratch.clear();
  std::size_t visited = 0;
  const StoredTerm stored =
      machine.store(make_term(machine.heap, atoms::kNeck, {head, body}), scratch, visited);
  const std::span<const Cell> arguments = stored.root.argument(0).arguments();
  const std::size_t cells =
      arguments.size() + cells_below(arguments) + cells_below(stored.root.arguments().last(1));
  const std::size_t bytes = clauses.bytes_beside_terms() + (cells * sizeof(Cell));
  machine.spend_memory(bytes);
  std::unique_ptr<ClauseList::Entry> entry = ClauseList::Entry::with_room_for(cells);
  entry->born = ++machine.local().generation;
  entry->bytes = bytes;
  FixedSpace space{entry->room()};
  const auto keep = [&](Cell part) { return copy_term(space, part, [](Cell) { return Cell(); }); };
  const std::span kept(space.allocate(arguments.size()), arguments.size());
  std::ranges::transform(arguments, kept.begin(), keep);
  entry->source = {kept, keep(stored.root.argument(1)), stored.variables};
  ClauseList::Entry& added = *entry;
  clauses.add(std::move(entry), at_end);
  return {clauses, added};
}

void erase_clause(Machine& machine, ClauseList& clauses, ClauseList::Entry& entry) {
  LocalState& local = machine.local();
  clauses.erase(entry, ++local.generation);
  if (!clauses.wants_purge()) return;
  absl::InlinedVector<ClauseList::Generation, 8> in_use;
  std::size_t effort = 0;
  for (Choice* choice = machine.stacks.choice; choice != nullptr; choice = choice->previous, ++effort) {
    if (choice->alternative == fixed::kRetryDynamic && &search_of(*choice).list() == &clauses)
      in_use.push_back(search_of(*choice).generation.as_int());
  }
  std::ranges::sort(in_use);
  local.bytes -= clauses.purge(in_use, effort);
}

const Word* call_dynamic(Machine& machine, ClauseList& clauses) {
  const Cell functor = clauses.predicate().functor;
  if (clauses.is_abolished() && machine.unknown() == Unknown::Error)
    existence_error(machine, "procedure", make_indicator(machine, functor));
  machine.safe_point(functor.arity());
  const Cell goal =
      make_term(machine.heap, functor.name(), std::span<const Cell>(machine.registers, functor.arity()));
  return start(machine, clauses, goal, atoms::kTrue, ClauseUse::Call);
}

const Word* inspect_clauses(Machine& machine, ClauseUse use) {
  RunningGoalResolver resolver(machine);
  const Cell head = use == ClauseUse::Retract
                        ? resolver.to_head_for_change(resolver.strip(atoms::kUser, machine.registers[0]))
                        : resolver.to_head(machine.registers[0]);
  const Cell body = deref(machine.registers[1]);
  if (head.is_ref()) instantiation_error(machine);
  if (!head.is_callable()) type_error(machine, "callable", head);
  if (use == ClauseUse::Read && !body.is_ref() && !body.is_callable()) type_error(machine, "callable", body);
  const Cell functor = functor_of(head);
  const Predicate* const shared = machine.database.find(functor);
  if (shared != nullptr && (shared->core || (use == ClauseUse::Retract && shared->is_static()))) {
    if (use == ClauseUse::Retract)
      permission_error(machine, "modify", "static_procedure", make_indicator(machine, functor));
    permission_error(machine, "access", "private_procedure", make_indicator(machine, functor));
  }
  if (ClauseList* const changed = machine.local().find_changed(functor))
    return start(machine, *changed, head, body, use);
  if (shared == nullptr || shared->module != Module::User || !shared->definition)
    return machine.stacks.choice->alternative;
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
  const Search search = search_of(*choice);
  const auto entry = [](const void* saved) {
    return static_cast<ClauseList::Entry*>(const_cast<void*>(saved));
  };
  ClauseList::Cursor cursor{entry(choice->next), entry(choice->last),
                            static_cast<std::size_t>(search.links.as_int())};
  return advance(machine, search, cursor);
}

}  // namespace hotpack::wam
