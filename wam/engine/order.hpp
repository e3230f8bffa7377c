// The standard order of terms: variables, numbers, atoms, compounds.
#pragma once

#include <compare>

#include "wam/term/term.hpp"

namespace hotpack::wam {

class Machine;
class WorkMeter;

// Variables go by age, which a sliding collection keeps. Large terms are charged, so these may throw
// Interrupt.
std::weak_ordering compare_terms(Machine& machine, Cell left, Cell right);
// For one of many comparisons, of which none is free.
std::weak_ordering compare_terms(WorkMeter& meter, Cell left, Cell right);

inline bool identical(Machine& machine, Cell left, Cell right) {
  left = deref(left);
  right = deref(right);
  if (left == right) return true;
  return left.is_pointer() && !left.is_ref() && left.tag() == right.tag() &&
         std::is_eq(compare_terms(machine, left, right));
}

}  // namespace hotpack::wam
