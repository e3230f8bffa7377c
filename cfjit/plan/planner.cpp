// Walks the prefix tree depth first, groups the siblings that can share a step, and gives each group
// its step and its dependencies.
#include "cfjit/plan/pack_plan.hpp"
#include "cfjit/steps/accumulation.hpp"
#include "cfjit/steps/memoised_call.hpp"
#include "cfjit/steps/table_scan.hpp"
#include "cfjit/steps/threshold_search.hpp"
#include "wam/code/body.hpp"

namespace hotpack::cfjit {
namespace {

std::uint32_t count_variables(std::span<const Query> queries) {
  return queries.empty() ? 0 : std::ranges::max(queries, {}, &Query::variables).variables;
}

class Planner {
 public:
  Planner(std::span<const Query> queries, const wam::Database& database, const CompilerOptions& options,
          const Query* trunk, const wam::ParallelFor* threads)
      : variables_(count_variables(queries)),
        tree_(queries, trunk),
        instantiations_(variables_),
        context_{database, options, instantiations_, threads, plan_.arena, variables_, plan_.constants} {
    plan_.queries = queries;
    plan_.variables = variables_;
    plan_.is_fold = options.fold != nullptr;
  }

  PackPlan run(const Query* trunk) {
    plan_.nodes.reserve(tree_.nodes().size());
    plan_.branches.reserve(tree_.nodes().size());
    placed_.resize(tree_.nodes().size());
    add_node(PrefixTree::kRoot);
    plan_children({PrefixTree::kRoot, kNone, trunk != nullptr ? walk(*trunk) : PathState{}});
    while (!pending_.empty()) {
      Visit visit = pending_.back();
      pending_.pop_back();
      const PrefixNode& node = tree_.nodes()[visit.node];
      visit.path =
          instantiations_.advance(node.goal, node.is_head, table_of(node.goal, node.is_head, context_),
                                  visit.is_memoised, node.variables, visit.path);
      plan_children(visit);
    }
    plan_.ends.reserve(tree_.ends().size());
    for (const std::uint32_t end : tree_.ends()) plan_.ends.push_back(placed_[end]);
    return std::move(plan_);
  }

 private:
  struct Visit {
    std::uint32_t node;
    std::uint32_t branch;
    PathState path;
    bool is_memoised = false;
  };

  PathState walk(const Query& trunk) {
    PathState path;
    const auto pass = [&](Cell goal, bool is_head) {
      std::uint32_t variables = path.variables;
      wam::for_each_slot(goal, [&](std::uint32_t number) { variables = std::max(variables, number + 1); });
      path =
          instantiations_.advance(goal, is_head, table_of(goal, is_head, context_), false, variables, path);
    };
    if (!trunk.head.is_none()) pass(trunk.head, true);
    for (const Cell goal : trunk.goals) pass(goal, false);
    return path;
  }

  // Null for a kind that has no Step.
  StepPlanner* planner_of(StepKind kind) {
    if (kind == StepKind::ThresholdSearch) return &threshold_searches_;
    if (kind == StepKind::MemoisedCall) return &memoised_calls_;
    if (kind == StepKind::Accumulation) return &accumulations_;
    return kind == StepKind::GoalCall || kind == StepKind::OpenEnd ? nullptr : &table_scans_;
  }

  void add_sibling(std::uint32_t index, const PathState& path) {
    const PrefixNode& node = tree_.nodes()[index];
    Sibling& sibling = siblings_.emplace_back(Sibling{index, node.goal, node.is_head, node.used_below});
    if (node.is_open_end) {
      sibling.kind = StepKind::OpenEnd;
    } else if (context_.options.table_instructions && !threshold_searches_.recognise(sibling, path) &&
               !table_scans_.recognise(sibling, path) && !accumulations_.recognise(sibling, path)) {
      memoised_calls_.recognise(sibling, path);
    }
  }

  bool can_fuse(const Sibling& first, const Sibling& other) {
    if (!context_.options.fusion || first.group != other.group || first.kind != other.kind) return false;
    const StepPlanner* const planner = planner_of(first.kind);
    return planner != nullptr && planner->can_fuse(first, other);
  }

  void plan_children(const Visit& visit) {
    siblings_.clear();
    for (std::uint32_t child = tree_.nodes()[visit.node].first_child; child != kNone;
         child = tree_.nodes()[child].next_sibling) {
      add_sibling(child, visit.path);
    }
    std::ranges::sort(siblings_, {}, [](const Sibling& sibling) {
      return std::tuple(sibling.kind, sibling.group, sibling.rank, sibling.node);
    });
    groups_.clear();
    for (auto first = siblings_.begin(); first != siblings_.end();) {
      const auto end = std::find_if(first + 1, siblings_.end(),
                                    [&](const Sibling& other) { return !can_fuse(*first, other); });
      add_groups({first, end}, visit.path);
      first = end;
    }
    std::ranges::sort(groups_, {}, [](std::span<const Sibling> group) { return group.front().node; });

    const auto first_branch = static_cast<std::uint32_t>(plan_.branches.size());
    for (const std::span<const Sibling> group : groups_) add_branch(group, visit);
    PlanNode& node = plan_.nodes[placed_[visit.node]];
    node.first_branch = first_branch;
    node.branch_count = static_cast<std::uint32_t>(groups_.size());
  }

  void add_groups(std::span<const Sibling> alike, const PathState& path) {
    if (alike.size() == 1 || (alike.size() < wam::PackContext::kSerialStep &&
                              planner_of(alike.front().kind)->should_fuse(alike, path)))
      return groups_.push_back(alike);
    for (const Sibling& sibling : alike) groups_.emplace_back(&sibling, 1);
  }

  void add_node(std::uint32_t index) {
    const PrefixNode& node = tree_.nodes()[index];
    placed_[index] = static_cast<std::uint32_t>(plan_.nodes.size());
    plan_.nodes.push_back({node.goal, node.is_head, node.ends_query, node.query, node.position});
  }

  void add_branch(std::span<const Sibling> group, const Visit& visit) {
    const PathState& path = visit.path;
    const PrefixNode& first = tree_.nodes()[group.front().node];
    PlanBranch branch{
        .kind = group.front().kind,
        .parent = visit.branch,
        .node = placed_[visit.node],
        .depth = path.depth,
        .first_member = static_cast<std::uint32_t>(plan_.nodes.size()),
        .member_count = static_cast<std::uint32_t>(group.size()),
        .first_fresh = path.variables,
        .fresh_count = first.variables - path.variables,
        .goals = first.is_head || first.is_open_end ? 0 : static_cast<std::uint32_t>(group.size()),
        .level = Instantiations::level_of(path.depth),
        .inputs = context_.options.single_tries ? instantiations_.inputs(first.goal, path)
                                                : Instantiations::all_above(path.depth)};
    VariableSet used = 0;
    for (const Sibling& member : group) {
      add_node(member.node);
      const PrefixNode& node = tree_.nodes()[member.node];
      used |= node.used_below;
      if (node.first_child != kNone)
        pending_.push_back({member.node, static_cast<std::uint32_t>(plan_.branches.size()), path,
                            member.pattern != nullptr});
    }
    if (StepPlanner* const planner = planner_of(branch.kind)) {
      branch.step = planner->build(group, used, path);
      plan_.writes_untrailed |= planner != &threshold_searches_ && planner != &accumulations_;
    } else if (branch.goals > 0) {
      branch.goals = static_cast<std::uint32_t>(wam::summarise_body(first.goal).goals);
    }
    plan_.goals += branch.goals;
    plan_.calls += branch.kind == StepKind::GoalCall ? 1 : 0;
    plan_.branches.push_back(branch);
  }

  std::uint32_t variables_;
  PrefixTree tree_;
  PackPlan plan_;
  Instantiations instantiations_;
  StepContext context_;
  TableScanPlanner table_scans_{context_};
  ThresholdSearchPlanner threshold_searches_{context_};
  MemoisedCallPlanner memoised_calls_{context_};
  AccumulationPlanner accumulations_{context_};
  // From each node of the tree to its node of the plan.
  std::vector<std::uint32_t> placed_;
  std::vector<Visit> pending_;
  std::vector<Sibling> siblings_;
  std::vector<std::span<const Sibling>> groups_;
};

}  // namespace

PackPlan plan_pack(std::span<const Query> queries, const wam::Database& database,
                   const CompilerOptions& options, const Query* trunk, const wam::ParallelFor* threads) {
  return Planner(queries, database, options, trunk, threads).run(trunk);
}

}  // namespace hotpack::cfjit
