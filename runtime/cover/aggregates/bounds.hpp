// Finds the bounds of a window among the goals of an aggregate.
#pragma once

#include "runtime/cover/aggregates/aggregate.hpp"

namespace hotpack::runtime {

struct Comparison {
  Cell variable;
  Bound bound;
};

// For a goal that compares one local variable with inputs and constants, such as T > At - 7 or At - T < 7.
std::optional<Comparison> isolate_variable(Cell goal, wam::Arena& arena);

// Takes out each `Start is At - 7` whose result only arithmetic reads, and puts the expression there instead.
// Returns a bound without a test for each. The slots in `kept` are read by something else.
std::vector<Bound> inline_definitions(std::vector<Cell>& goals, std::span<const Cell> kept,
                                      wam::Arena& arena);

// Whether a formula can evaluate it from the inputs alone, in a few steps.
bool is_expression_of_inputs(Cell expression);

}  // namespace hotpack::runtime
