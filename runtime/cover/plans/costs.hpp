// What a join would cost in a pack and as a join plan, from the statistics of its tables.
// The figures are nanoseconds, fitted to forced runs of each plan. Only their ratios matter.
#pragma once

#include "cfjit/query/query.hpp"
#include "runtime/cover/joins/join.hpp"

namespace hotpack::runtime {

// Beyond this many rows a table's ids no longer fit the processor's caches, and its keys are mostly tuples.
inline constexpr std::size_t kLargeRelation = std::size_t{1} << 18;

struct Costs {
  double pack = 0;
  double join = 0;
  // The rows that backtracking would try on one example, if it found no solution.
  double rows_per_example = 0;
};

// How many of a query's goals run anyway in a pack that has `before`: those that it has too, and one that
// differs only in constants.
std::size_t shared_goals(const cfjit::Query& query, const cfjit::Query& before);

Costs estimate_costs(const joins::Join& join, std::size_t examples, std::size_t shared_goals);

}  // namespace hotpack::runtime
