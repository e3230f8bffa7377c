// Queries that count distinct nodes or pairs along tables of two columns. They are answered on a graph of
// those tables, a set of nodes at a time:
//
//   aggregate_all(count, distinct(Y, (knows(X, Z), knows(Z, Y))), N)      where the example has X
//   aggregate_all(count, distinct(X-Y, (knows(X, Z), knows(Z, Y))), N)    where it has neither
#pragma once

#include "runtime/cover/aggregates/calls.hpp"
#include "runtime/cover/graphs/body.hpp"

namespace hotpack::runtime {

struct Walk {
  // The cell for a count: none if the comparison fails.
  Cell result(std::uint64_t count) const;

  graphs::Body body;
  // Of the examples that it is for. None if the head is a variable, or there is none.
  Cell functor = {};
  // The example's argument that is X; 0 if that is the example itself. Empty if pairs are counted.
  std::optional<std::size_t> start = {};
  // With the count on its left.
  std::optional<wam::BinaryTest> test = {};
  std::int64_t limit = 0;
  // None if it is the count.
  Cell value = {};
};

// Empty unless the query is such a count of two or three goals, and perhaps its comparison with an integer.
// The body's relations are those of TableCatalog::graph.
std::optional<Walk> read_walk(const ValueQuery& query, TableCatalog& tables, wam::Arena& arena);

}  // namespace hotpack::runtime
