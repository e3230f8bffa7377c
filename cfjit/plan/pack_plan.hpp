// What a pack will do, worked out once and shared by the workers. It holds no heap address.
// Invariant: the branches of a node are adjacent, and so are the members of a branch.
#pragma once

#include "cfjit/plan/prefix_tree.hpp"
#include "cfjit/settings.hpp"
#include "wam/pack/records.hpp"
#include "wam/store/database.hpp"

namespace hotpack::cfjit {

enum class StepKind : std::uint8_t {
  // Any goal, through its term on the heap.
  Call,
  // A head whose arguments are variables and constants.
  Example,
  Scan,
  Threshold,
  // Runs the packs that extend a query. It has no code, and its one member is never reached.
  OpenEnd,
};

struct PlanNode {
  // The goal that leads here. A head H is the goal '$example'(H) if it is called.
  Cell goal;
  bool is_head = false;
  bool ends_query = false;
  // As in PrefixNode.
  std::uint32_t query = 0;
  std::uint32_t position = 0;
  std::uint32_t first_branch = 0;
  std::uint32_t branch_count = 0;
};

struct PlanBranch {
  StepKind kind = StepKind::Call;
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
  wam::Need own = 0;
  wam::Need inputs = 0;
  const wam::TableScan* scan = nullptr;
  const wam::ThresholdSearch* search = nullptr;

  bool is_fused() const { return member_count > 1; }
};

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
  bool has_scans = false;
  std::size_t goals = 0;
  // Branches of that kind.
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
// The `crew` builds any indexes that are missing.
PackPlan plan_pack(std::span<const Query> queries, const wam::Database& database, const Settings& settings,
                   const Query* trunk = nullptr, const wam::Crew* crew = nullptr);

}  // namespace hotpack::cfjit
