// Whether a batch runs as a pack or as joins, and why; then each join's plan, or the pack's memoised calls.
#pragma once

#include "runtime/cover/plans/plan_chooser.hpp"

namespace hotpack::runtime {

struct PlanView {
  std::string text;
  // Those that its searches ran.
  std::vector<cfjit::LaneLoop> lane_loops;
};

// As for the first batch of a run. The queries are pure.
PlanView view_plan(const wam::Database& database, const Options& options, const Task& task);

}  // namespace hotpack::runtime
