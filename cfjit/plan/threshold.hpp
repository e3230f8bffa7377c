// Recognises a goal that compares a variable with a constant, in the one form that siblings can share.
#pragma once

#include <optional>

#include "cfjit/query.hpp"

namespace hotpack::cfjit {

// For a variable that holds a plain number, the goal succeeds once if sign * value <= bound, and else fails.
struct Threshold {
  Cell variable;
  double sign;
  double bound;
};

std::optional<Threshold> threshold_of(Cell goal);

}  // namespace hotpack::cfjit
