// Attributed variables, and what coroutines ask about unification.
#include "wam/builtins/registry.hpp"
#include "wam/engine/fixed_code.hpp"

namespace hotpack::wam {
namespace {

// The items of a list of Key-Value, but for one key. A copy may have references for its values, not its keys.
TermStack without_key(Cell attributes, Cell key) {
  TermStack others;
  for (; attributes.is_list(); attributes = attributes.argument(1)) {
    if (attributes.argument(0).argument(0) != key) others.push_back(attributes.argument(0));
  }
  return others;
}

Cell attributes_of(const Machine& machine, Cell term) {
  const Cell* const attributes = machine.watchers.attributes_of(deref(term));
  return attributes != nullptr ? *attributes : atoms::kNil;
}

bool put_attribute(Machine& machine, const Cell* args) {
  const Cell variable = deref(args[0]);
  if (!variable.is_ref()) uninstantiation_error(machine, variable);
  const Cell key = expect_atom(machine, args[1]);
  // The code that is running has no wake points, and would miss bindings.
  if ((machine.database.expected() & traits::kConstrains) == 0)
    permission_error(machine, "constrain", "variable_without_importing",
                     make_term(machine.heap, atoms::kLibrary, {machine.atoms.intern("dif")}));
  const Cell pair = make_term(machine.heap, atoms::kMinus, {key, args[2]});
  TermStack pairs;
  bool is_new = true;
  for (Cell rest = attributes_of(machine, variable); rest.is_list(); rest = rest.argument(1)) {
    const bool is_replaced = rest.argument(0).argument(0) == key;
    pairs.push_back(is_replaced ? pair : rest.argument(0));
    is_new &= !is_replaced;
  }
  if (is_new) pairs.push_back(pair);
  machine.start_watching();
  machine.watchers.set_attributes(variable, make_list(machine.heap, pairs));
  return true;
}

bool get_attribute(Machine& machine, const Cell* args) {
  const Cell key = deref(args[1]);
  for (Cell rest = attributes_of(machine, args[0]); rest.is_list(); rest = rest.argument(1)) {
    if (rest.argument(0).argument(0) == key) return machine.unify(args[2], rest.argument(0).argument(1));
  }
  return false;
}

bool delete_attribute(Machine& machine, const Cell* args) {
  if (const Cell attributes = attributes_of(machine, args[0]); attributes != atoms::kNil)
    machine.watchers.set_attributes(deref(args[0]),
                                    make_list(machine.heap, without_key(attributes, deref(args[1]))));
  return true;
}

// The variables that unifying two terms would bind, each followed by its value. It wakes nothing.
std::optional<TermStack> unifier_of(Machine& machine, Cell left, Cell right) {
  Stacks& stacks = machine.stacks;
  Choice* const barrier = stacks.push_choice(fixed::kDiscard);
  const std::size_t before = stacks.trail().size();
  std::optional<TermStack> unifier;
  if (machine.unify(left, right)) {
    unifier.emplace();
    for (const Cell variable : stacks.trail().subspan(before))
      unifier->insert(unifier->end(), {variable, *variable.address()});
  }
  stacks.unwind(barrier);
  return unifier;
}

bool unifiable(Machine& machine, const Cell* args) {
  const std::optional<TermStack> unifier = unifier_of(machine, args[0], args[1]);
  if (!unifier) return false;
  Cell list = atoms::kNil;
  for (std::size_t at = 0; at < unifier->size(); at += 2)
    list = make_term(machine.heap, atoms::kDot,
                     {make_term(machine.heap, atoms::kUnify, std::span(*unifier).subspan(at, 2)), list});
  return machine.unify(args[2], list);
}

// For native code, which tests the bit next.
bool note_wakeups(Machine& machine, const Cell* /*args*/) {
  const Word bit = machine.has_woken() ? Predicate::kWokenBit : 0;
  machine.local_filter = (machine.local_filter & ~Predicate::kWokenBit) | bit;
  return true;
}

}  // namespace

void add_attributes(Registry& registry) {
  Database& database = registry.database();
  database.give_traits(registry.core("$put_attr", 3, put_attribute), traits::kConstrains);
  registry.core("$get_attr", 3, get_attribute);
  registry.core("$del_attr", 2, delete_attribute);
  registry.library("get_attr", 3, get_attribute);
  registry.library("del_attr", 2, delete_attribute);
  // A user's hook may do anything.
  Predicate& put = registry.library("put_attr", 3, put_attribute);
  put.has_effects = true;
  database.give_traits(put, traits::kConstrains);
  registry.library("attvar", 1, [](Machine& machine, const Cell* args) {
    return attributes_of(machine, args[0]) != atoms::kNil;
  });
  registry.library("term_attvars", 2, [](Machine& machine, const Cell* args) {
    return machine.unify(args[1], make_list(machine.heap, machine.attributed_variables(args[0])));
  });
  registry.library("unifiable", 3, unifiable);
  registry.library("?=", 2, [](Machine& machine, const Cell* args) {
    const std::optional<TermStack> unifier = unifier_of(machine, args[0], args[1]);
    return !unifier || unifier->empty();
  });
  registry.control("$wake", 0, fixed::kWake);
  registry.core("$note_wakeups", 0, note_wakeups);
}

}  // namespace hotpack::wam
