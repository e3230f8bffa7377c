// Recognises a goal that compares a variable with a constant, in the one form that siblings can share.
#pragma once

#include <optional>

#include "cfjit/query.hpp"
#include "wam/store/database.hpp"

namespace hotpack::cfjit {

// For a variable that holds a plain number, the goal succeeds if sign * value <= bound, and else fails.
struct Threshold {
  Cell variable;
  double sign;
  double bound;
};

// For <, >, =< and >=.
std::optional<Threshold> threshold_of(Cell goal);

// For a call of rules that only guard such a comparison, as Aleph's lteq/2 and gteq/2 do.
std::optional<Threshold> unfold_threshold(Cell goal, const wam::Database& database);

}  // namespace hotpack::cfjit
