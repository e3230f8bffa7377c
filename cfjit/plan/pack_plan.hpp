// What a pack will do, worked out once and shared by the workers. It holds no heap address.
// Invariant: the branches of a node are adjacent, and so are the members of a branch.
//
// The examples below are from the plan of
//   e(A) :- car(A, B).    e(A) :- car(A, B), shape(B, oval).    e(A) :- car(A, B), shape(B, flat).
//
//   node 0 - branch 0 - node 1 - branch 1 - node 2 - branch 2 - node 3  shape(B, oval)
//   the root            e(A)                car(A, B)         - node 4  shape(B, flat)
//
// Listings count from 1, and so call branch 2 b3.
#pragma once

#include "cfjit/plan/prefix_tree.hpp"
#include "cfjit/steps/step.hpp"

namespace hotpack::cfjit {

// The point after a goal. Node 2 has the goal car(A, B), ends the first query, and has one branch, number 2.
struct PlanNode {
  // The goal that leads here.
  Cell goal;
  bool is_head = false;
  bool ends_query = false;
  // As in PrefixNode.
  std::uint32_t query = 0;
  std::uint32_t position = 0;
  std::uint32_t first_branch = 0;
  std::uint32_t branch_count = 0;

  // What a goal call calls: a head H is the goal '$example'(H).
  Cell called_goal(wam::Arena& arena) const {
    return is_head ? wam::make_term(arena, wam::atoms::kExample, {goal}) : goal;
  }
};

// One step, for one goal or several siblings. Branch 2 is a table scan of two members, nodes 3 and 4. Its
// parent is branch 1, whose level is among its inputs, since that binds B.
struct PlanBranch {
  StepKind kind = StepKind::GoalCall;
  std::uint32_t parent = kNone;
  // The node that this is a branch of.
  std::uint32_t node = 0;
  std::uint32_t depth = 0;
  std::uint32_t first_member = 0;
  std::uint32_t member_count = 1;
  // The variables that first occur in this goal.
  std::uint32_t first_fresh = 0;
  std::uint32_t fresh_count = 0;
  // Calls and tests, over all members.
  std::uint32_t goals = 0;
  // As in wam::PackBranch.
  wam::ConflictSet level = 0;
  wam::ConflictSet inputs = 0;
  // Null for a goal call and an open end.
  const Step* step = nullptr;

  bool is_fused() const { return member_count > 1; }
};

// Five nodes and three branches. The queries end at nodes 2, 3 and 4, and have two variables.
struct PackPlan {
  static constexpr std::uint32_t kRoot = 0;

  // The caller keeps them alive.
  std::span<const Query> queries;
  std::vector<PlanNode> nodes;
  // A parent comes before its children.
  std::vector<PlanBranch> branches;
  // The node where each query ends.
  std::vector<std::uint32_t> ends;

  // The block of variables holds these, then the current model's number, then the constants.
  std::uint32_t variables = 0;
  std::vector<Cell> constants;
  // Whether some step writes variables without trailing.
  bool writes_untrailed = false;
  bool is_fold = false;
  std::size_t goals = 0;
  // The branches that are goal calls.
  std::size_t calls = 0;
  wam::Arena arena;

  std::uint32_t model_slot() const { return variables; }
  std::span<const PlanBranch> branches_of(const PlanNode& node) const {
    return std::span(branches).subspan(node.first_branch, node.branch_count);
  }
  std::span<const PlanNode> members_of(const PlanBranch& branch) const {
    return std::span(nodes).subspan(branch.first_member, branch.member_count);
  }
};

// With a `trunk`, the plan is for what the queries add to that one, which another pack runs.
// The `threads` build any indexes that are missing.
PackPlan plan_pack(std::span<const Query> queries, const wam::Database& database,
                   const CompilerOptions& options, const Query* trunk = nullptr,
                   const wam::ParallelFor* threads = nullptr);

}  // namespace hotpack::cfjit
