// Comparing and sorting in the standard order of terms.
#include "wam/builtins/registry.hpp"
#include "wam/engine/order.hpp"
#include "wam/engine/work_meter.hpp"

namespace hotpack::wam {
namespace {

std::weak_ordering order_of(Machine& machine, const Cell* pair) {
  return compare_terms(machine, pair[0], pair[1]);
}

bool compare_in_order(Machine& machine, const Cell* args) {
  if (const Cell given = deref(args[0]); !given.is_ref()) {
    expect_atom(machine, given);
    if (given != atoms::kLess && given != atoms::kGreater && given != atoms::kUnify)
      domain_error(machine, "order", given);
  }
  const std::weak_ordering order = order_of(machine, args + 1);
  if (std::is_eq(order)) return machine.unify(args[0], atoms::kUnify);
  return machine.unify(args[0], std::is_lt(order) ? atoms::kLess : atoms::kGreater);
}

struct SortOrder {
  // The argument to sort on, from 1; 0 is the whole term.
  std::size_t key = 0;
  bool descending = false;
  bool unique = false;
};

bool sort_items(Machine& machine, std::vector<Cell> items, SortOrder order, Cell result) {
  WorkMeter meter(machine);
  const auto compare_keys = [&](Cell left, Cell right) {
    if (order.descending) std::swap(left, right);
    if (order.key == 0) return compare_terms(meter, left, right);
    return compare_terms(meter, left.argument(order.key - 1), right.argument(order.key - 1));
  };
  std::ranges::stable_sort(items,
                           [&](Cell left, Cell right) { return std::is_lt(compare_keys(left, right)); });
  if (order.unique) {
    const auto repeats = std::ranges::unique(
        items, [&](Cell left, Cell right) { return std::is_eq(compare_keys(left, right)); });
    items.erase(repeats.begin(), repeats.end());
  }
  if (machine.unify(result, make_list(machine.heap, items))) return true;
  const ListEnd end = skip_list(result);
  machine.charge_bulk(end.length);
  if (!end.tail.is_ref() && end.tail != atoms::kNil) type_error(machine, "list", result);
  return false;
}

bool keysort(Machine& machine, const Cell* args) {
  std::vector<Cell> pairs = expect_list(machine, args[0]);
  for (const Cell pair : pairs) {
    if (!expect_bound(machine, pair).has_functor(functors::kPair)) type_error(machine, "pair", pair);
  }
  return sort_items(machine, std::move(pairs), {.key = 1}, args[1]);
}

bool sort_by(Machine& machine, const Cell* args) {
  const std::int64_t key = expect_integer(machine, args[0]);
  if (key < 0) type_error(machine, "not_less_than_zero", args[0]);
  const std::string_view name = name_of(machine, expect_atom(machine, args[1]));
  if (name != "@<" && name != "@=<" && name != "@>" && name != "@>=") domain_error(machine, "order", args[1]);
  const SortOrder order{static_cast<std::size_t>(key), name[1] == '>', name.size() == 2};
  std::vector<Cell> items = expect_list(machine, args[2]);
  for (const Cell item : items) {
    if (order.key == 0) break;
    if (!expect_bound(machine, item).is_compound()) type_error(machine, "compound", item);
    if (item.arguments().size() < order.key) existence_error(machine, "argument", item);
  }
  return sort_items(machine, std::move(items), order, args[3]);
}

}  // namespace

void add_sorting(Registry& registry) {
  registry.core("compare", 3, compare_in_order);
  registry.core("@<", 2,
                [](Machine& machine, const Cell* args) { return std::is_lt(order_of(machine, args)); });
  registry.core("@>", 2,
                [](Machine& machine, const Cell* args) { return std::is_gt(order_of(machine, args)); });
  registry.core("@=<", 2,
                [](Machine& machine, const Cell* args) { return std::is_lteq(order_of(machine, args)); });
  registry.core("@>=", 2,
                [](Machine& machine, const Cell* args) { return std::is_gteq(order_of(machine, args)); });
  registry.core("keysort", 2, keysort);
  registry.core("sort", 2, [](Machine& machine, const Cell* args) {
    return sort_items(machine, expect_list(machine, args[0]), {.unique = true}, args[1]);
  });
  registry.library("msort", 2, [](Machine& machine, const Cell* args) {
    return sort_items(machine, expect_list(machine, args[0]), {}, args[1]);
  });
  registry.library("sort", 4, sort_by);
}

}  // namespace hotpack::wam
