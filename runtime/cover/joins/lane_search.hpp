// Runs a search plan: depth first as Prolog does, but with a vector of lanes in place of one binding.
// The loads of different lanes overlap, and few jumps depend on the data.
#pragma once

#include "runtime/cover/joins/lane_loops.hpp"
#include "runtime/cover/joins/search_plan.hpp"

namespace hotpack::runtime::joins {

class LaneSearch {
 public:
  LaneSearch(SearchPlan& plan, Catalog& catalog, SemiJoins& semi_joins, LaneLoops& loops)
      : plan_(plan),
        catalog_(catalog),
        allowance_(catalog.allowance()),
        semi_joins_(semi_joins),
        loops_(loops) {}

  // Keeps those of the examples for which the core has a solution, and returns true. Returns false, and
  // changes nothing, once it has looked at `most_rows` rows or used up the budget.
  bool run(Relation& examples, RowList& rows, double most_rows);

 private:
  bool search(std::span<const Row> examples, double most_rows);
  void run_stage(Stage& stage, std::size_t lanes);
  void find_rows(Stage& stage, std::size_t lanes);
  // Gives each active lane up to `quota` of its rows as candidates, and returns how many have more.
  std::size_t take_rows(Stage& stage, std::size_t active, std::uint32_t quota);
  void sift(Stage& stage, std::size_t candidates);
  std::size_t keep_candidates(Stage& stage, std::size_t candidates);
  // Hands on the stage's first candidates.
  void pass_on(Stage& stage, std::size_t candidates);

  SearchPlan& plan_;
  Catalog& catalog_;
  Allowance& allowance_;
  SemiJoins& semi_joins_;
  LaneLoops& loops_;
  // By origin.
  Array<std::uint8_t> is_solved_;
  Allowance::Limit limit_;
  bool has_given_up_ = false;
};

}  // namespace hotpack::runtime::joins
