// Walks the prefix tree depth first, groups the siblings that can share a step, and gives each group
// its step and its dependencies.
#include <cmath>

#include "cfjit/plan/pack_plan.hpp"
#include "cfjit/plan/scan_builder.hpp"
#include "cfjit/plan/threshold.hpp"
#include "wam/code/body.hpp"

namespace hotpack::cfjit {
namespace {

std::uint32_t count_variables(std::span<const Query> queries) {
  return queries.empty() ? 0 : std::ranges::max(queries, {}, &Query::variables).variables;
}

class Planner {
 public:
  Planner(std::span<const Query> queries, const wam::Database& database, const Settings& settings,
          const Query* trunk, const wam::Crew* crew)
      : database_(database),
        settings_(settings),
        tree_(queries, trunk),
        bindings_(count_variables(queries)),
        scans_(plan_, bindings_, crew) {
    plan_.queries = queries;
    plan_.variables = count_variables(queries);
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
      visit.path = bindings_.advance(node.goal, node.is_head, table_of(node), node.variables, visit.path);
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
  };

  struct Child {
    std::uint32_t node;
    StepKind kind = StepKind::Call;
    // Children that may share a step have the same group.
    Word group = 0;
    const wam::Table* table = nullptr;
    Threshold threshold{};
  };

  PathState walk(const Query& trunk) {
    PathState path;
    const auto pass = [&](Cell goal, bool is_head) {
      std::uint32_t variables = path.variables;
      wam::for_each_slot(goal, [&](std::uint32_t number) { variables = std::max(variables, number + 1); });
      path = bindings_.advance(goal, is_head, is_head ? nullptr : table_of(goal), variables, path);
    };
    if (!trunk.head.is_none()) pass(trunk.head, true);
    for (const Cell goal : trunk.goals) pass(goal, false);
    return path;
  }

  const wam::Table* table_of(Cell goal) const {
    if (wam::control_of(goal) != wam::Control::Goal) return nullptr;
    const bool unfolds = settings_.unfolding && settings_.table_instructions;
    return unfolds ? database_.find_table_or_view(wam::functor_of(goal))
                   : database_.find_table(wam::functor_of(goal));
  }
  const wam::Table* table_of(const PrefixNode& node) const {
    return node.is_head ? nullptr : table_of(node.goal);
  }
  Cell goal_of(const Child& child) const { return tree_.nodes()[child.node].goal; }

  Child classify(std::uint32_t index, const PathState& path) const {
    const PrefixNode& node = tree_.nodes()[index];
    if (node.is_open_end) return {index, StepKind::OpenEnd};
    if (!settings_.table_instructions) return {index};
    if (node.is_head)
      return {index,
              node.goal.is_struct() && scans_.can_scan(node.goal, path) ? StepKind::Example : StepKind::Call};
    std::optional<Threshold> threshold = threshold_of(node.goal);
    if (!threshold && settings_.unfolding) threshold = unfold_threshold(node.goal, database_);
    if (threshold) {
      if (bindings_.state(threshold->variable, path) != Bindings::State::PlainNumber) return {index};
      return {index, StepKind::Threshold, wam::mix(threshold->variable.bits(), threshold->sign > 0 ? 1 : 2),
              nullptr, *threshold};
    }
    const wam::Table* const table = table_of(node);
    if (table == nullptr || !scans_.can_scan(node.goal, path)) return {index};
    return {index, StepKind::Scan, ScanBuilder::pattern_hash(node.goal), table};
  }

  bool share_step(const Child& first, const Child& other) const {
    if (!settings_.fusion || first.group != other.group || first.kind != other.kind) return false;
    if (first.kind == StepKind::Scan) return ScanBuilder::same_pattern(goal_of(first), goal_of(other));
    return first.kind == StepKind::Threshold && first.threshold.variable == other.threshold.variable &&
           first.threshold.sign == other.threshold.sign;
  }

  void plan_children(const Visit& visit) {
    children_.clear();
    for (std::uint32_t child = tree_.nodes()[visit.node].first_child; child != kNone;
         child = tree_.nodes()[child].next_sibling) {
      children_.push_back(classify(child, visit.path));
    }
    std::ranges::sort(children_, {}, [](const Child& child) {
      return std::tuple(child.group, -child.threshold.bound, child.node);
    });
    groups_.clear();
    for (auto first = children_.begin(); first != children_.end();) {
      const auto end = std::find_if(first + 1, children_.end(),
                                    [&](const Child& other) { return !share_step(*first, other); });
      add_groups({first, end}, visit.path);
      first = end;
    }
    std::ranges::sort(groups_, {}, [](std::span<const Child> group) { return group.front().node; });

    const auto first_branch = static_cast<std::uint32_t>(plan_.branches.size());
    for (const std::span<const Child> group : groups_) add_branch(group, visit);
    PlanNode& node = plan_.nodes[placed_[visit.node]];
    node.first_branch = first_branch;
    node.branch_count = static_cast<std::uint32_t>(groups_.size());
  }

  void add_groups(std::span<const Child> alike, const PathState& path) {
    const bool apart = alike.size() >= wam::PackContext::kSerialStep ||
                       (alike.size() > 1 && alike.front().kind == StepKind::Scan &&
                        !scans_.should_fuse(*alike.front().table, goals_of(alike), path));
    if (!apart) return groups_.push_back(alike);
    for (const Child& child : alike) groups_.emplace_back(&child, 1);
  }

  std::span<const Cell> goals_of(std::span<const Child> group) {
    goals_.clear();
    for (const Child& child : group) goals_.push_back(goal_of(child));
    return goals_;
  }

  void add_node(std::uint32_t index) {
    const PrefixNode& node = tree_.nodes()[index];
    placed_[index] = static_cast<std::uint32_t>(plan_.nodes.size());
    plan_.nodes.push_back({node.goal, node.is_head, node.ends_query, node.query, node.position});
  }

  void add_branch(std::span<const Child> group, const Visit& visit) {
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
        .own = Bindings::level_of(path.depth),
        .inputs =
            settings_.single_tries ? bindings_.inputs(first.goal, path) : Bindings::all_above(path.depth)};
    VariableSet used = 0;
    for (const Child& child : group) {
      add_node(child.node);
      const PrefixNode& node = tree_.nodes()[child.node];
      used |= node.used_below;
      if (node.first_child != kNone)
        pending_.push_back({child.node, static_cast<std::uint32_t>(plan_.branches.size()), path});
    }
    if (branch.kind == StepKind::Threshold) {
      branch.search = build_search(group);
    } else if (branch.kind == StepKind::Scan || branch.kind == StepKind::Example) {
      branch.scan = scans_.build(group.front().table, goals_of(group), used, path);
      plan_.has_scans = true;
    } else if (branch.goals > 0) {
      branch.goals = static_cast<std::uint32_t>(wam::summarise_body(first.goal).goals);
    }
    plan_.goals += branch.goals;
    plan_.calls += branch.kind == StepKind::Call ? 1 : 0;
    plan_.branches.push_back(branch);
  }

  const wam::ThresholdSearch* build_search(std::span<const Child> group) {
    bounds_.clear();
    for (const Child& child : group) bounds_.push_back(child.threshold.bound);
    bounds_.push_back(std::nan(""));
    auto* const search = plan_.arena.make<wam::ThresholdSearch>();
    *search = {group.front().threshold.variable.slot_number(), group.front().threshold.sign,
               plan_.arena.copy(bounds_).data()};
    return search;
  }

  const wam::Database& database_;
  const Settings& settings_;
  PrefixTree tree_;
  PackPlan plan_;
  Bindings bindings_;
  ScanBuilder scans_;
  // From each node of the tree to its node of the plan.
  std::vector<std::uint32_t> placed_;
  std::vector<Visit> pending_;
  std::vector<Child> children_;
  std::vector<std::span<const Child>> groups_;
  std::vector<Cell> goals_;
  std::vector<double> bounds_;
};

}  // namespace

PackPlan plan_pack(std::span<const Query> queries, const wam::Database& database, const Settings& settings,
                   const Query* trunk, const wam::Crew* crew) {
  return Planner(queries, database, settings, trunk, crew).run(trunk);
}

}  // namespace hotpack::cfjit
