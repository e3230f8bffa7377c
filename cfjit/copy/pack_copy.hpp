// One worker's copy of a pack: its variables and goals on the heap, and the state of its branches and nodes
// beside it.
#pragma once

#include "cfjit/plan/pack_plan.hpp"
#include "wam/engine/machine.hpp"

namespace hotpack::cfjit {

// A structure of unbound variables. They have cells of their own, so binding one changes no goal.
Cell make_variables(gc::Heap& heap, std::size_t count);

class PackCopy final : public gc::ScopedRootSource {
 public:
  // The machine's stacks must be empty.
  PackCopy(wam::Machine& machine, const PackPlan& shared_plan, const CompilerOptions& options);

  const PackPlan& plan;
  const bool counts_entries;
  // Parallel to the plan's.
  std::vector<wam::PackNode> nodes;
  std::vector<wam::PackBranch> branches;

  std::uint32_t index_of(const wam::PackBranch& branch) const {
    return static_cast<std::uint32_t>(&branch - branches.data());
  }

  // These two change with every collection.
  Cell* variables() const { return variables_.address() + 1; }
  // For a branch that calls its goal.
  Cell goal(std::uint32_t branch) const { return goals_[branch]; }

  void add_roots(gc::RootSet& roots) override;

 private:
  void link_states();
  void copy_goals(gc::Heap& heap);
  void leave_goals_in_queries(gc::Heap& heap);

  Cell variables_;
  std::vector<Cell> goals_;
  // Whole queries, when their goals are not copied together.
  std::vector<Cell> queries_;
};

}  // namespace hotpack::cfjit
