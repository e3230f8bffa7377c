// Strings, and their cells. A string's box holds its length in bytes, and then its UTF-8.
// Invariant: the last word is padded with zeros, so strings are equal exactly when their boxes are.
#pragma once

#include <algorithm>
#include <string_view>

#include "wam/term/term.hpp"

namespace hotpack::wam {

template <typename Space>
Cell make_string(Space& space, std::string_view text) {
  const std::size_t words = 1 + ((text.size() + sizeof(Cell) - 1) / sizeof(Cell));
  Cell* const cells = space.allocate(1 + words);
  cells[0] = Cell::blob(gc::Marker::String, words);
  cells[words] = Cell();
  cells[1] = Cell::from_bits(text.size());
  std::ranges::copy(text, reinterpret_cast<char*>(cells + 2));
  return Cell::box(cells);
}

// Valid until the box moves.
inline std::string_view string_of(Cell string) {
  return {reinterpret_cast<const char*>(string.address() + 2), string.address()[1].bits()};
}

}  // namespace hotpack::wam
