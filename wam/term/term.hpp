// Building, copying and comparing terms, on the heap or off it.
//
// A term off the heap is "stored": it lives in an Arena, is never bound, and has slots (numbered
// variables) where a heap term has references. A `Space` is a Heap or an Arena.
// Nothing here recurses, so terms may be of any depth.
#pragma once

#include <absl/container/inlined_vector.h>

#include <initializer_list>
#include <utility>

#include "wam/term/arena.hpp"
#include "wam/term/atoms.hpp"

namespace hotpack::wam {

namespace functors {
inline constexpr Cell kList = Cell::functor(atoms::kDot, 2);
inline constexpr Cell kAnd = Cell::functor(atoms::kComma, 2);
inline constexpr Cell kOr = Cell::functor(atoms::kSemicolon, 2);
inline constexpr Cell kIf = Cell::functor(atoms::kArrow, 2);
inline constexpr Cell kSoftIf = Cell::functor(atoms::kSoftArrow, 2);
inline constexpr Cell kNot = Cell::functor(atoms::kNot, 1);
inline constexpr Cell kCall = Cell::functor(atoms::kCall, 1);
// Keeps the cuts of a body that has already been checked from reaching further out.
inline constexpr Cell kScope = Cell::functor(atoms::kScope, 1);
inline constexpr Cell kRule = Cell::functor(atoms::kNeck, 2);
inline constexpr Cell kDirective = Cell::functor(atoms::kNeck, 1);
inline constexpr Cell kQuery = Cell::functor(atoms::kQuery, 1);
inline constexpr Cell kPair = Cell::functor(atoms::kMinus, 2);
inline constexpr Cell kIndicator = Cell::functor(atoms::kSlash, 2);
inline constexpr Cell kQualified = Cell::functor(atoms::kColon, 2);
inline constexpr Cell kGrammarRule = Cell::functor(atoms::kGrammarNeck, 2);
inline constexpr Cell kError = Cell::functor(atoms::kError, 2);
}  // namespace functors

struct StoredTerm {
  Cell root;
  // Its slots are numbered from 0 up to this, in order of first occurrence.
  std::uint32_t variables = 0;
};

// A stored term with its own memory.
struct OwnedTerm : StoredTerm {
  Arena arena;
};

using TermStack = absl::InlinedVector<Cell, 16>;

// For an atom or a compound.
inline Cell functor_of(Cell term) {
  if (term.is_struct()) return *term.address();
  return term.is_list() ? functors::kList : Cell::functor(term, 0);
}

// The caller fills in the arguments.
template <typename Space>
Cell allocate_compound(Space& space, Cell functor) {
  if (functor == functors::kList) return Cell::list(space.allocate(2));
  Cell* const cells = space.allocate(functor.arity() + 1);
  cells[0] = functor;
  return Cell::structure(cells);
}

// The few cells of a call or a term are moved faster by a plain loop than by memcpy or vector code.
[[gnu::always_inline]] inline void copy_cells(std::span<const Cell> from, Cell* to) {
  for (const Cell cell : from) {
    *to++ = cell;
    asm("" : "+r"(to));
  }
}

template <typename Space>
Cell make_term(Space& space, Cell name, std::span<const Cell> arguments) {
  if (arguments.empty()) return name;
  const Cell term = allocate_compound(space, Cell::functor(name, arguments.size()));
  copy_cells(arguments, term.address() + (term.is_struct() ? 1 : 0));
  return term;
}

template <typename Space>
Cell make_term(Space& space, Cell name, std::initializer_list<Cell> arguments) {
  return make_term(space, name, std::span(arguments.begin(), arguments.size()));
}

template <typename Space>
Cell make_list(Space& space, std::span<const Cell> items, Cell tail = atoms::kNil) {
  if (items.empty()) return tail;
  Cell* const cells = space.allocate(2 * items.size());
  for (std::size_t index = 0; index < items.size(); ++index) {
    cells[2 * index] = items[index];
    cells[(2 * index) + 1] = index + 1 < items.size() ? Cell::list(&cells[2 * (index + 1)]) : tail;
  }
  return Cell::list(cells);
}

// The header and the words of a box.
inline std::span<const Cell> box_cells(Cell box) { return {box.address(), box.address()->blob_words() + 1}; }

inline bool same_box(Cell left, Cell right) { return std::ranges::equal(box_cells(left), box_cells(right)); }

template <typename Space>
Cell copy_box(Space& space, Cell box) {
  Cell* const cells = space.allocate(box_cells(box).size());
  std::ranges::copy(box_cells(box), cells);
  return Cell::box(cells);
}

// Copies one cell in place, and returns the arguments of a compound, which are still the original's.
template <typename Space, typename Replace>
[[gnu::always_inline]] inline std::span<Cell> copy_outermost(Space& space, Cell& cell, Replace& replace) {
  if (const Cell replacement = replace(cell); !replacement.is_none()) {
    cell = replacement;
  } else if (cell.is_list()) {
    const Cell* const original = cell.address();
    Cell* const cells = space.allocate(2);
    cells[0] = original[0];
    cells[1] = original[1];
    cell = Cell::list(cells);
    return {cells, 2};
  } else if (cell.is_struct()) {
    const Cell* const original = cell.address();
    const std::size_t arity = original->arity();
    Cell* const cells = space.allocate(arity + 1);
    for (std::size_t index = 0; index <= arity; ++index) cells[index] = original[index];
    cell = Cell::structure(cells);
    return {cells + 1, arity};
  } else if (cell.is_box()) {
    cell = copy_box(space, cell);
  }
  return {};
}

// Copies a term from left to right. `replace(cell)` gives what stands for a variable, or for any
// other cell that should not be copied; it returns none to have a box or compound copied. It may
// change its argument, as by dereferencing it.
template <typename Space, typename Replace>
Cell copy_term(Space& space, Cell term, Replace replace) {
  absl::InlinedVector<std::span<Cell>, 8> pending;
  for (std::span<Cell> rest(&term, 1);;) {
    if (rest.empty()) {
      if (pending.empty()) return term;
      rest = pending.back();
      pending.pop_back();
    }
    const std::span<Cell> arguments = copy_outermost(space, rest.front(), replace);
    rest = rest.subspan(1);
    if (arguments.empty()) continue;
    if (!rest.empty()) pending.push_back(rest);
    rest = arguments;
  }
}

// Copies a stored term, with `variable(number)` in place of each slot.
template <typename Space, typename Variable>
Cell substitute(Space& space, Cell stored, Variable variable) {
  return copy_term(space, stored,
                   [&](Cell cell) { return cell.is_slot() ? variable(cell.slot_number()) : Cell(); });
}

// Copies a stored term so that slot N refers to `variables[N]`.
template <typename Space>
Cell instantiate(Space& space, Cell stored, const Cell* variables) {
  return substitute(space, stored, [&](std::uint32_t number) { return Cell::ref(variables + number); });
}

// Calls `visit(number)` for each occurrence of a slot, from left to right.
template <typename Visit>
void for_each_slot(Cell stored, Visit visit) {
  if (stored.is_slot()) visit(stored.slot_number());
  absl::InlinedVector<std::span<Cell>, 8> pending;
  std::span<Cell> rest = stored.arguments();
  while (!rest.empty() || !pending.empty()) {
    if (rest.empty()) {
      rest = pending.back();
      pending.pop_back();
    }
    const Cell cell = rest.front();
    rest = rest.subspan(1);
    if (cell.is_slot()) {
      visit(cell.slot_number());
    } else if (cell.is_compound()) {
      if (!rest.empty()) pending.push_back(rest);
      rest = cell.arguments();
    }
  }
}

// Whether two stored terms are the same, slot numbers included.
bool same_stored(Cell left, Cell right);
// Equal for terms that are the same_stored.
Word hash_stored(Cell term);

// Folds one more word into a hash whose high bits are the good ones.
constexpr Word mix(Word hash, Word word) {
  constexpr Word kGoldenRatio = 0x9E3779B97F4A7C15;
  return (std::rotl(hash, 29) ^ word) * kGoldenRatio;
}

}  // namespace hotpack::wam
