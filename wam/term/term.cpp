#include "wam/term/term.hpp"

namespace hotpack::wam {

bool same_stored(Cell left, Cell right) {
  TermStack pending;
  // Compares what is at hand, and leaves the insides of compounds for later.
  const auto may_be_same = [&](Cell one, Cell other) {
    if (one == other) return true;
    if (one.tag() != other.tag() || !one.is_pointer()) return false;
    if (one.is_box()) return same_box(one, other);
    pending.push_back(one);
    pending.push_back(other);
    return functor_of(one) == functor_of(other);
  };
  if (!may_be_same(left, right)) return false;
  while (!pending.empty()) {
    const std::span<Cell> others = pending.back().arguments();
    pending.pop_back();
    const std::span<Cell> ones = pending.back().arguments();
    pending.pop_back();
    if (!std::ranges::equal(ones, others, may_be_same)) return false;
  }
  return true;
}

Word hash_stored(Cell term) {
  Word hash = 0;
  TermStack pending;
  const auto add = [&](Cell cell) {
    if (cell.is_compound()) {
      pending.push_back(cell);
      hash = mix(hash, functor_of(cell).bits());
    } else if (cell.is_box()) {
      for (const Cell word : box_cells(cell)) hash = mix(hash, word.bits());
    } else {
      hash = mix(hash, cell.bits());
    }
  };
  add(term);
  while (!pending.empty()) {
    const Cell compound = pending.back();
    pending.pop_back();
    for (const Cell argument : compound.arguments()) add(argument);
  }
  return hash;
}

}  // namespace hotpack::wam
