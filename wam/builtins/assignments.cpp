// Overwriting arguments, and other state that lasts no longer than a goal.
#include "wam/builtins/registry.hpp"
#include "wam/engine/fixed_code.hpp"

namespace hotpack::wam {
namespace {

// Null if the term has no such argument.
Cell* place_to_assign(Machine& machine, const Cell* args) {
  const std::int64_t number = expect_integer(machine, args[0]);
  const Cell term = expect_bound(machine, args[1]);
  if (!term.is_compound()) type_error(machine, "compound", term);
  // It belongs to a table or an example, which all workers share.
  if (!machine.heap.contains(term.address())) permission_error(machine, "modify", "stored_term", term);
  const auto index = static_cast<std::size_t>(number - 1);
  return index < term.arguments().size() ? &term.arguments()[index] : nullptr;
}

bool set_argument(Machine& machine, const Cell* args) {
  Cell* const place = place_to_assign(machine, args);
  if (place == nullptr) return false;
  // An argument that is itself a variable must not come to refer to what refers to it.
  if (*place == Cell::ref(place)) return machine.unify(*place, args[2]);
  machine.stacks.assign(*place, deref(args[2]));
  return true;
}

Cell duplicate(Machine& machine, Cell term) {
  Arena arena;
  std::size_t cells = 0;
  return machine.build_with_attributes(machine.store_with_attributes(term, arena, cells));
}

void protect_heap(Machine& machine) {
  constexpr std::size_t kItemsPerChoice = 2;
  machine.charge_bulk(kItemsPerChoice * machine.stacks.protect_heap());
}

// It is a primitive, since it changes every choice point.
const Word* set_argument_for_good(Machine& machine) {
  Cell* const place = place_to_assign(machine, machine.registers);
  if (place == nullptr) return machine.stacks.choice->alternative;
  Cell value = deref(machine.registers[2]);
  if (value.is_pointer()) {
    Arena arena;
    std::size_t cells = 0;
    value = machine.build(machine.store(value, arena, cells));
    protect_heap(machine);
  }
  *place = value;
  return machine.stacks.continuation;
}

// '$live_globals'(-First), of a chain that library/state.pl keeps. Fails if nothing can assign to a term.
const Word* live_globals(Machine& machine) {
  if ((machine.database.expected() & traits::kAssigns) == 0) return machine.stacks.choice->alternative;
  if (Cell& first = machine.watchers.globals(); first == atoms::kNil) {
    // It goes with the local state.
    machine.local();
    const Cell made = make_term(machine.heap, atoms::kScope, {atoms::kNil, atoms::kNil, atoms::kNil});
    protect_heap(machine);
    first = made;
  }
  return machine.unify(machine.registers[0], machine.watchers.globals()) ? machine.stacks.continuation
                                                                         : machine.stacks.choice->alternative;
}

// '$scratch'(+Key, ?Term): unifies with the key's variable, which is made if need be.
bool scratch(Machine& machine, const Cell* args) {
  const Cell key = expect_atom(machine, args[0]);
  Cell& all = machine.watchers.scratch();
  for (Cell rest = all; rest.is_list(); rest = rest.argument(1)) {
    if (rest.argument(0).argument(0) == key) return machine.unify(args[1], rest.argument(0).argument(1));
  }
  machine.stacks.assign(all, make_term(machine.heap, atoms::kDot,
                                       {make_term(machine.heap, atoms::kMinus, {key, args[1]}), all}));
  return true;
}

// A set is '$scope'(Size, Buckets), a hash table on the heap, so that it goes when nothing refers to it. Its
// items are Hash-Term, and it changes as by nb_setarg/3.
Cell make_buckets(Machine& machine, std::size_t count) {
  const Cell buckets = allocate_compound(machine.heap, Cell::functor(atoms::kCall, count));
  std::ranges::fill(buckets.arguments(), atoms::kNil);
  return buckets;
}

void add_to_bucket(Machine& machine, Cell buckets, Cell item) {
  Cell& bucket = buckets.arguments()[Word(item.argument(0).as_int()) % buckets.arguments().size()];
  bucket = make_term(machine.heap, atoms::kDot, {item, bucket});
}

bool has_variant(Machine& machine, Cell buckets, Cell hash, Cell stored) {
  Arena arena;
  std::size_t cells = 0;
  for (Cell rest = buckets.argument(Word(hash.as_int()) % buckets.arguments().size()); rest.is_list();
       rest = rest.argument(1)) {
    const Cell item = rest.argument(0);
    if (item.argument(0) == hash && same_stored(stored, machine.store(item.argument(1), arena, cells).root))
      return true;
  }
  return false;
}

// '$add_variant'(+Set, +Term)
const Word* add_variant(Machine& machine) {
  const Cell set = deref(machine.registers[0]);
  if (!set.has_functor(Cell::functor(atoms::kScope, 2))) type_error(machine, "variant_set", set);
  Cell& size = set.arguments()[0];
  Cell& buckets = set.arguments()[1];
  Arena arena;
  std::size_t cells = 0;
  const StoredTerm stored = machine.store(machine.registers[1], arena, cells);
  const Cell hash = make_size(hash_stored(stored.root) >> 32);
  if (has_variant(machine, buckets, hash, stored.root)) return machine.stacks.choice->alternative;
  const auto count = static_cast<std::size_t>(size.as_int());
  if (count == buckets.arguments().size() && 4 * count <= Cell::kMaxArity) {
    const Cell larger = make_buckets(machine, 4 * count);
    for (Cell rest : buckets.arguments()) {
      for (; rest.is_list(); rest = rest.argument(1)) add_to_bucket(machine, larger, rest.argument(0));
    }
    protect_heap(machine);
    buckets = larger;
  }
  add_to_bucket(machine, buckets, make_term(machine.heap, atoms::kMinus, {hash, machine.build(stored)}));
  protect_heap(machine);
  size = make_size(count + 1);
  return machine.stacks.continuation;
}

}  // namespace

void add_assignments(Registry& registry) {
  registry.core("$setarg", 3, set_argument);
  registry.control("$nb_setarg", 3, fixed::kPrimitive<set_argument_for_good>);
  Predicate& lasting = registry.control("nb_setarg", 3, fixed::kPrimitive<set_argument_for_good>);
  for (Predicate* const predicate : {&registry.library("setarg", 3, set_argument), &lasting}) {
    predicate->core = false;
    predicate->has_effects = true;
    registry.database().give_traits(*predicate, traits::kAssigns);
  }
  registry.library("duplicate_term", 2, [](Machine& machine, const Cell* args) {
    return machine.unify(args[1], duplicate(machine, args[0]));
  });
  registry.control("$live_globals", 1, fixed::kPrimitive<live_globals>);
  registry.core("$scratch", 2, scratch);
  registry.core("$new_variant_set", 1, [](Machine& machine, const Cell* args) {
    return machine.unify(
        args[0], make_term(machine.heap, atoms::kScope, {Cell::integer(0), make_buckets(machine, 4)}));
  });
  registry.control("$add_variant", 2, fixed::kPrimitive<add_variant>);
}

}  // namespace hotpack::wam
