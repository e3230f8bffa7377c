// Inspecting, making and copying terms.
#include "wam/builtins/registry.hpp"
#include "wam/engine/work_meter.hpp"
#include "wam/term/cell_numbers.hpp"

namespace hotpack::wam {
namespace {

// Calls `visit(variable)` for the occurrences of variables, from left to right, until it returns false. It
// enters a compound if `enters(compound)`.
template <typename Visit, typename Enters>
bool walk_variables(Machine& machine, Cell root, Visit visit, Enters enters) {
  std::size_t cells = 0;
  absl::InlinedVector<std::span<const Cell>, 8> pending;
  for (std::span<const Cell> rest(&root, 1); !rest.empty() || !pending.empty();) {
    if (rest.empty()) {
      rest = pending.back();
      pending.pop_back();
    }
    const Cell term = machine.follow(rest.front());
    rest = rest.subspan(1);
    if (term.is_ref() && !visit(term)) return false;
    if (!term.is_compound() || !enters(term)) continue;
    if (!rest.empty()) pending.push_back(rest);
    rest = term.arguments();
    machine.charge_more(cells, rest.size());
  }
  return true;
}

// Likewise, and it ends on a cyclic term, or one that shares many of its parts.
template <typename Visit>
bool walk_variables(Machine& machine, Cell root, Visit visit) {
  std::size_t compounds = 0;
  std::size_t paid = 0;
  HashSet<Cell> met;
  return walk_variables(machine, root, visit, [&](Cell compound) {
    if (++compounds <= WorkMeter::kUnrememberedCompounds) return true;
    machine.charge_more(paid, WorkMeter::kCostOfRemembering);
    return met.insert(compound).second;
  });
}

bool is_small_tree(Machine& machine, Cell root) {
  std::size_t compounds = 0;
  walk_variables(
      machine, root, [](Cell) { return true; },
      [&](Cell) { return ++compounds <= WorkMeter::kUnrememberedCompounds; });
  return compounds <= WorkMeter::kUnrememberedCompounds;
}

bool is_acyclic(Machine& machine, Cell root) {
  if (is_small_tree(machine, root)) return true;
  // True while the compound is on the path from the root.
  HashMap<Cell, bool> open;
  std::vector<std::pair<Cell, std::size_t>> path;
  const auto enter = [&](Cell term) {
    if (!term.is_compound()) return true;
    const auto [entry, is_new] = open.try_emplace(term, true);
    if (is_new) path.emplace_back(term, 0);
    return is_new || !entry->second;
  };
  std::size_t cells = 0;
  bool acyclic = enter(deref(root));
  while (acyclic && !path.empty()) {
    const auto [term, next] = path.back();
    if (next == term.arguments().size()) {
      open[term] = false;
      path.pop_back();
      continue;
    }
    ++path.back().second;
    machine.charge_more(cells, WorkMeter::kCostOfRemembering);
    acyclic = enter(machine.follow(term.argument(next)));
  }
  return acyclic;
}

void check_arity(Machine& machine, std::size_t arity) {
  if (arity > Cell::kMaxArity) representation_error(machine, "max_arity");
}

bool functor(Machine& machine, const Cell* args) {
  if (const Cell term = deref(args[0]); !term.is_ref()) {
    return machine.unify(args[1], term.is_compound() ? functor_of(term).name() : term) &&
           machine.unify(args[2], make_size(term.arguments().size()));
  }
  const Cell name = expect_bound(machine, args[1]);
  const std::int64_t arity = expect_integer(machine, args[2]);
  if (name.is_compound()) type_error(machine, "atomic", name);
  if (arity < 0) domain_error(machine, "not_less_than_zero", args[2]);
  if (arity == 0) return machine.unify(args[0], name);
  if (!name.is_atom()) type_error(machine, "atom", name);
  const auto size = static_cast<std::size_t>(arity);
  check_arity(machine, size);
  machine.check_term_size(size);
  machine.charge_bulk(size);
  const Cell term = allocate_compound(machine.heap, Cell::functor(name, size));
  for (Cell& argument : term.arguments()) argument = Cell::ref(&argument);
  return machine.unify(args[0], term);
}

bool argument(Machine& machine, const Cell* args) {
  const std::int64_t number = expect_integer(machine, args[0]);
  const Cell term = expect_bound(machine, args[1]);
  if (!term.is_compound()) type_error(machine, "compound", term);
  if (number < 0) domain_error(machine, "not_less_than_zero", args[0]);
  const auto index = static_cast<std::size_t>(number - 1);
  return index < term.arguments().size() && machine.unify(args[2], term.argument(index));
}

bool univ(Machine& machine, const Cell* args) {
  if (const Cell term = deref(args[0]); !term.is_ref()) {
    machine.charge_bulk(term.arguments().size());
    const std::array name{term.is_compound() ? functor_of(term).name() : term};
    return machine.unify(args[1], make_list(machine.heap, name, make_list(machine.heap, term.arguments())));
  }
  const std::vector<Cell> parts = expect_list(machine, args[1]);
  if (parts.empty()) domain_error(machine, "non_empty_list", atoms::kNil);
  const Cell name = expect_bound(machine, parts.front());
  if (parts.size() > 1) expect_atom(machine, name);
  if (name.is_compound()) type_error(machine, "atomic", name);
  check_arity(machine, parts.size() - 1);
  return machine.unify(args[0], make_term(machine.heap, name, std::span(parts).subspan(1)));
}

bool copy_plainly(Machine& machine, const Cell* args) {
  // setarg/3 could not change a term that is shared.
  const bool shares = (machine.database.expected() & traits::kAssigns) == 0;
  CellNumbers numbers;
  TermStack fresh;
  const auto made = [&, start = machine.heap.top()] {
    return static_cast<std::size_t>(machine.heap.top() - start);
  };
  std::size_t paid = 0;
  std::size_t remembered = 0;
  const Cell result = copy_term(machine.heap, args[0], [&](Cell& cell) {
    machine.check_term_size(made());
    machine.charge_more(paid, made() - paid);
    cell = machine.follow(cell);
    // What is off the heap is ground.
    if (!cell.is_pointer() || (!cell.is_ref() && shares && !machine.heap.contains(cell.address())))
      return cell;
    if (!cell.is_ref()) return Cell();
    if (numbers.is_hashed()) machine.charge_more(remembered, WorkMeter::kCostOfRemembering);
    const std::uint32_t number = numbers.of(cell);
    if (number == fresh.size()) fresh.push_back(machine.heap.new_variable());
    return fresh[number];
  });
  return machine.unify(args[1], result);
}

bool copy(Machine& machine, const Cell* args) {
  if (!machine.watchers.has_variables()) return copy_plainly(machine, args);
  Arena arena;
  std::size_t cells = 0;
  return machine.unify(args[1],
                       machine.build_with_attributes(machine.store_with_attributes(args[0], arena, cells)));
}

bool term_variables(Machine& machine, const Cell* args) {
  std::vector<Cell> variables;
  CellNumbers met;
  std::size_t paid = 0;
  walk_variables(machine, args[0], [&](Cell variable) {
    if (met.is_hashed()) machine.charge_more(paid, WorkMeter::kCostOfRemembering);
    if (met.add(variable)) variables.push_back(variable);
    return true;
  });
  return machine.unify(args[1], make_list(machine.heap, variables));
}

bool are_variants(Machine& machine, const Cell* args) {
  Arena arena;
  std::size_t cells = 0;
  const Cell left = machine.store(args[0], arena, cells).root;
  return same_stored(left, machine.store(args[1], arena, cells).root);
}

ListEnd walk_list(Machine& machine, Cell term) {
  const ListEnd end = skip_list(term);
  machine.charge_bulk(end.length);
  return end;
}

bool is_list(Machine& machine, const Cell* args) { return walk_list(machine, args[0]).tail == atoms::kNil; }

bool list_end(Machine& machine, const Cell* args) {
  const ListEnd end = walk_list(machine, args[0]);
  return machine.unify(args[1], make_size(end.length)) && machine.unify(args[2], end.tail);
}

}  // namespace

void add_terms(Registry& registry) {
  registry.core("functor", 3, functor);
  registry.core("$arg", 3, argument);
  registry.core("=..", 2, univ);
  registry.core("copy_term", 2, copy);
  registry.library("copy_term_nat", 2, copy_plainly);
  registry.core("term_variables", 2, term_variables);
  registry.core("$skip_list", 3, list_end);
  registry.core("ground", 1, [](Machine& machine, const Cell* args) {
    return walk_variables(machine, args[0], [](Cell) { return false; });
  });
  registry.core("acyclic_term", 1,
                [](Machine& machine, const Cell* args) { return is_acyclic(machine, args[0]); });
  registry.core("unify_with_occurs_check", 2, [](Machine& machine, const Cell* args) {
    return machine.unify(args[0], args[1]) && is_acyclic(machine, args[0]);
  });
  registry.library("=@=", 2, are_variants);
  registry.library("is_list", 1, is_list);
}

}  // namespace hotpack::wam
