// Reads the first argument of aggregate_all/3, and brings the other ways to count to that form.
#pragma once

#include "runtime/cover/aggregates/aggregate.hpp"

namespace hotpack::runtime {

struct AggregateGoal {
  // With a goal at its end for each expression in the template.
  Cell goal;
  std::vector<Measure> measures;
  // The result: the template's shape, with a new variable for each value. Those are in `results`, and a
  // Greatest or a Least has two.
  Cell pattern;
  std::vector<Cell> results;
};

// Gives variables that a query does not have yet.
class NewVariables {
 public:
  explicit NewVariables(std::uint32_t in_use) : count_(in_use) {}
  Cell next() { return Cell::slot(count_++); }
  // A conjunction, with the goals of small background rules in the place of their calls.
  Cell unfold(Cell body, const wam::Database& database, wam::Arena& arena);

 private:
  std::uint32_t count_;
};

bool is_aggregate_all(Cell goal);

// Empty unless it is the library's aggregate_all, and a fold can give all that it asks for.
std::optional<AggregateGoal> read_aggregate(Cell goal, const wam::Database& database, NewVariables& variables,
                                            wam::Arena& arena);

}  // namespace hotpack::runtime
