// Finds, among the goals of a query, the stretches that one fold can answer: aggregates with one source, and
// the arithmetic around them.
#pragma once

#include "cfjit/query/query.hpp"
#include "runtime/cover/aggregates/aggregate.hpp"
#include "runtime/cover/aggregates/formula.hpp"

namespace hotpack::runtime {

struct FoldCall {
  // The goals that it stands for.
  std::size_t first_goal = 0;
  std::size_t end_goal = 0;
  // Variables of the query, by their numbers as inputs; and what the formula's results are for.
  std::vector<Cell> inputs;
  std::vector<Cell> outputs;
  std::vector<Aggregate> aggregates;
  // Where it reads totals, `window` is the number of an aggregate, and `second` that of a measure.
  Formula formula;
};

struct ValueQuery {
  // The pattern of the examples. None for model blocks.
  Cell head;
  std::span<const Cell> goals;
  Cell value;
  std::uint32_t variables;
};

struct FoldedQuery {
  // As the query's, with each existence test on a window as a count, and a variable for each result of an
  // aggregate.
  std::vector<Cell> goals;
  // Those that have been taken from the front of the next goal's condition, and must be put back there.
  std::vector<std::size_t> conditions;
  std::vector<FoldCall> calls;
  // If so, one call is the whole query. Its inputs are the example's arguments, or the example if the head is
  // a variable.
  bool is_direct = false;
};

// Of an if-then-else, with the goal put before its first condition.
Cell with_condition(Cell goal, Cell if_then_else, wam::Arena& arena);

// The queries that may have a call, by a quick test that errs towards yes.
std::vector<std::size_t> candidates_for_folds(std::span<const cfjit::Query> queries, bool counts_existence,
                                              TableCatalog& tables);

// The query is pure. With `counts_existence`, a goal that only asks whether a window has rows may be a call
// too.
FoldedQuery find_calls(const ValueQuery& query, bool counts_existence, TableCatalog& tables,
                       wam::Arena& arena);

}  // namespace hotpack::runtime
