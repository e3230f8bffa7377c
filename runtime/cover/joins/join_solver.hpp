// Answers joins, for one state of the database and the examples: it eliminates the ears, and merges or
// searches what is left. What it finds on the way serves later queries, for as long as it lives.
#pragma once

#include "runtime/cover/joins/lane_loops.hpp"
#include "runtime/cover/joins/merges.hpp"

namespace hotpack::runtime::joins {

class JoinSolver {
 public:
  struct Request {
    const Join& join;
    std::span<const ExampleNumber> examples;
    // A bit for each of them. They must be zeros, and stay so if the solver throws.
    Word* covered;
    // If not, every goal on a table is searched.
    bool eliminates = true;
    // Gets the plan, unless it is null.
    std::vector<Move>* moves = nullptr;
  };

  struct Work {
    bool merged = false;
    bool searched = false;
  };

  JoinSolver(Catalog& catalog, LaneLoops& loops)
      : catalog_(catalog),
        loops_(loops),
        conditions_(catalog.allowance()),
        semi_joins_(catalog, conditions_),
        merges_(catalog, semi_joins_),
        reduction_(conditions_) {}

  // Throws JoinAbandoned or Cancelled.
  Work solve(const Request& request);

 private:
  void eliminate_ears(bool of_tables);
  // Those of the request that meet the head's conditions so far, each tagged with its place.
  RowList list_examples(const Request& request);
  void drop_failed(RowList& rows);
  bool search(const Core& core, RowList& rows, double most_rows);
  double keys_of(const Core& core, std::size_t examples);
  void write_by_bitmap(const Request& request);

  Catalog& catalog_;
  LaneLoops& loops_;
  ConditionStore conditions_;
  SemiJoins semi_joins_;
  Merges merges_;
  Reduction reduction_;
};

}  // namespace hotpack::runtime::joins
