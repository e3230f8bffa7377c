// The standard order of terms: variables, numbers, atoms, compounds.
#pragma once

#include <compare>

#include "wam/term/term.hpp"

namespace hotpack::wam {

// Variables go by age, which a sliding collection keeps.
std::weak_ordering compare_terms(const AtomTable& atoms, Cell left, Cell right);

inline bool identical(const AtomTable& atoms, Cell left, Cell right) {
  left = deref(left);
  right = deref(right);
  if (left == right) return true;
  return left.is_pointer() && !left.is_ref() && left.tag() == right.tag() &&
         std::is_eq(compare_terms(atoms, left, right));
}

}  // namespace hotpack::wam
