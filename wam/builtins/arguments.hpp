// How built-ins check their arguments, and make small results.
#pragma once

#include "wam/engine/errors.hpp"
#include "wam/engine/machine.hpp"

namespace hotpack::wam {

// Each dereferences its term and raises ISO's error if it is not what is wanted.
Cell expect_bound(Machine& machine, Cell term);
Cell expect_atom(Machine& machine, Cell term);
// An integer beyond a cell's range gives the nearest that is within it.
std::int64_t expect_integer(Machine& machine, Cell term);
std::vector<Cell> expect_list(Machine& machine, Cell term);

std::string_view name_of(const Machine& machine, Cell atom);
// An atom of one character, or a character's code.
char32_t expect_character(Machine& machine, Cell term);
char32_t expect_code(Machine& machine, Cell term);
// A list of characters or of codes, or a string.
std::string expect_text_list(Machine& machine, Cell term);
std::string expect_atomic_text(Machine& machine, Cell term);
// Either of those.
std::string expect_text(Machine& machine, Cell term);
// Likewise, but [] is the empty list and not an atom.
std::string expect_spelled_text(Machine& machine, Cell term);

Cell make_character(Machine& machine, char32_t code);
inline Cell make_size(std::size_t value) { return Cell::integer(static_cast<std::int64_t>(value)); }

struct ListEnd {
  std::size_t length;
  // Dereferenced. A list cell if the list is cyclic.
  Cell tail;
};
ListEnd skip_list(Cell term);

}  // namespace hotpack::wam
