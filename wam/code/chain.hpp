// Joins goals into a conjunction or a disjunction.
#pragma once

#include "wam/term/term.hpp"

namespace hotpack::wam {

// It nests to the right, as the reader's do. Without goals it is `true`.
inline Cell chain_goals(Arena& arena, Cell connective, std::span<const Cell> goals) {
  if (goals.empty()) return atoms::kTrue;
  Cell rest = goals.back();
  for (std::size_t index = goals.size() - 1; index-- > 0;)
    rest = make_term(arena, connective, {goals[index], rest});
  return rest;
}

}  // namespace hotpack::wam
