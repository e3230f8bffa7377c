#include "wam/builtins/registry.hpp"

namespace hotpack::wam {

Cell expect_bound(Machine& machine, Cell term) {
  term = deref(term);
  if (term.is_ref()) instantiation_error(machine);
  return term;
}

Cell expect_atom(Machine& machine, Cell term) {
  term = expect_bound(machine, term);
  if (!term.is_atom()) type_error(machine, "atom", term);
  return term;
}

std::int64_t expect_integer(Machine& machine, Cell term) {
  term = expect_bound(machine, term);
  if (term.is_int()) return term.as_int();
  if (!term.is_integer()) type_error(machine, "integer", term);
  return term.address()->marker_kind() == gc::Marker::Negative ? Cell::kMinInt : Cell::kMaxInt;
}

ListEnd skip_list(Cell term) {
  ListEnd end{0, deref(term)};
  // Brent's method: a cycle leads back to the cell last noted.
  for (Cell noted; end.tail.is_list() && end.tail != noted; end.tail = deref(end.tail.argument(1))) {
    if (std::has_single_bit(++end.length)) noted = end.tail;
  }
  return end;
}

std::vector<Cell> expect_list(Machine& machine, Cell term) {
  const ListEnd end = skip_list(term);
  if (end.tail.is_ref()) instantiation_error(machine);
  if (end.tail != atoms::kNil) type_error(machine, "list", term);
  std::vector<Cell> items;
  items.reserve(end.length);
  for (term = deref(term); term.is_list(); term = deref(term.argument(1)))
    items.push_back(deref(term.argument(0)));
  return items;
}

}  // namespace hotpack::wam
