#include "wam/builtins/arguments.hpp"

#include "wam/term/number.hpp"
#include "wam/term/string.hpp"
#include "wam/text/unicode.hpp"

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

std::string_view name_of(const Machine& machine, Cell atom) {
  return machine.database.atom_table().name(atom);
}

char32_t expect_character(Machine& machine, Cell term) {
  term = expect_bound(machine, term);
  constexpr std::size_t kMostBytes = 4;
  const std::string_view name = term.is_atom() ? name_of(machine, term) : "";
  const std::u32string codes = decode_utf8(name.size() <= kMostBytes ? name : "");
  if (codes.size() != 1) type_error(machine, "character", term);
  return codes.front();
}

char32_t expect_code(Machine& machine, Cell term) {
  const std::int64_t code = expect_integer(machine, term);
  if (!is_character(code)) representation_error(machine, "character_code");
  return static_cast<char32_t>(code);
}

std::string expect_text_list(Machine& machine, Cell term) {
  if (deref(term).is_string()) return expect_atomic_text(machine, term);
  std::string text;
  for (const Cell item : expect_list(machine, term)) {
    append_utf8(text, item.is_integer() ? expect_code(machine, item) : expect_character(machine, item));
  }
  return text;
}

std::string expect_atomic_text(Machine& machine, Cell term) {
  term = expect_bound(machine, term);
  if (term.is_compound()) type_error(machine, "atom", term);
  if (term.is_string()) {
    machine.charge_bulk(string_of(term).size());
    return std::string(string_of(term));
  }
  // Finding the digits of a large integer takes far longer than copying them.
  if (term.is_box()) machine.charge(std::ssize(box_cells(term)) / 4);
  std::string text = term.is_atom() ? std::string(name_of(machine, term)) : to_text(number_of(term));
  machine.charge_bulk(text.size());
  return text;
}

std::string expect_text(Machine& machine, Cell term) {
  return deref(term).is_list() ? expect_text_list(machine, term) : expect_atomic_text(machine, term);
}

std::string expect_spelled_text(Machine& machine, Cell term) {
  return deref(term) == atoms::kNil ? "" : expect_text(machine, term);
}

Cell make_character(Machine& machine, char32_t code) { return machine.atoms.intern(encode_utf8({&code, 1})); }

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
  machine.charge_bulk(end.length);
  if (end.tail.is_ref()) instantiation_error(machine);
  if (end.tail != atoms::kNil) type_error(machine, "list", term);
  std::vector<Cell> items;
  items.reserve(end.length);
  for (term = deref(term); term.is_list(); term = deref(term.argument(1)))
    items.push_back(machine.follow(term.argument(0)));
  return items;
}

}  // namespace hotpack::wam
