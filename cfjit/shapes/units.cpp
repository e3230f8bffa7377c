#include "cfjit/shapes/units.hpp"

namespace hotpack::cfjit {

using wam::NodeForm;

Units::Units(PackCopy& copy) : copy_(copy), plan_(copy.plan), summaries_(plan_.branches.size()) {
  for (auto index = static_cast<std::uint32_t>(summaries_.size()); index-- > 0;) summarise(index);
}

void Units::summarise(std::uint32_t index) {
  const PlanBranch& branch = plan_.branches[index];
  const std::uint32_t end = branch.first_member + branch.member_count;
  Summary& summary = summaries_[index];
  // A majority vote finds the common subtree in one pass.
  std::size_t lead = 0;
  for (std::uint32_t node = branch.first_member; node < end; ++node) {
    if (steps_below(node, branch) == 0) continue;
    if (lead == 0) summary.pattern = node;
    lead = node == summary.pattern || alike_nodes(node, summary.pattern) ? lead + 1 : lead - 1;
  }
  summary.has_outlined = branch.kind == StepKind::OpenEnd || branch.kind == StepKind::GoalCall;
  for (std::uint32_t node = branch.first_member; node < end; ++node) {
    NodeForm& form = copy_.nodes[node].form;
    if (node == summary.pattern || (summary.pattern != kNone && alike_nodes(node, summary.pattern)))
      form = NodeForm::Inlined;
    summary.has_leaves |= form == NodeForm::Leaf;
    summary.has_outlined |= form == NodeForm::Outlined;
  }
  if (summary.pattern != kNone) summary.steps += steps_below(summary.pattern, branch);
}

std::uint32_t Units::steps_below(std::uint32_t node, const PlanBranch& parent) const {
  if (parent.kind == StepKind::GoalCall) return 0;
  // A head runs once an example, and inlining under it would double the number of shapes.
  if (plan_.nodes[parent.first_member].is_head) return 0;
  std::uint32_t steps = 0;
  for (const Summary& child :
       std::span(summaries_).subspan(plan_.nodes[node].first_branch, plan_.nodes[node].branch_count)) {
    steps += child.steps;
    if (steps >= (plan_.is_fold ? kMaxStepsOfFold : kMaxSteps) || child.has_outlined) return 0;
  }
  return steps;
}

bool Units::alike_nodes(std::uint32_t left, std::uint32_t right) const {
  const PlanNode& one = plan_.nodes[left];
  const PlanNode& other = plan_.nodes[right];
  if (one.branch_count != other.branch_count) return false;
  for (std::uint32_t child = 0; child < one.branch_count; ++child) {
    if (!alike_branches(one.first_branch + child, other.first_branch + child)) return false;
  }
  return true;
}

bool Units::alike_branches(std::uint32_t left, std::uint32_t right) const {
  const PlanBranch& one = plan_.branches[left];
  const PlanBranch& other = plan_.branches[right];
  const Summary& below = summaries_[left];
  const Summary& other_below = summaries_[right];
  if (one.kind != other.kind || below.steps != other_below.steps ||
      below.has_leaves != other_below.has_leaves || below.has_outlined != other_below.has_outlined) {
    return false;
  }
  return one.step != nullptr && one.step->has_same_shape(*other.step) &&
         (below.pattern == kNone || alike_nodes(below.pattern, other_below.pattern));
}

std::uint32_t Units::root_of(std::uint32_t branch) const {
  while (copy_.nodes[plan_.branches[branch].node].form == NodeForm::Inlined)
    branch = plan_.branches[branch].parent;
  return branch;
}

Unit Units::describe(std::uint32_t root) const {
  Unit unit;
  unit.shape.counts_entries = copy_.counts_entries;
  add_steps(root, unit);
  unit.shape.terms = static_cast<std::uint32_t>(unit.terms.slots.size());
  return unit;
}

void Units::add_steps(std::uint32_t index, Unit& unit) const {
  const PlanBranch& branch = plan_.branches[index];
  const Summary& summary = summaries_[index];
  const PlanNode pattern = summary.pattern != kNone ? plan_.nodes[summary.pattern] : PlanNode{};
  StepShape step;
  step.kind = branch.kind;
  step.has_leaves = summary.has_leaves;
  step.has_outlined = summary.has_outlined;
  step.inlined_children = pattern.branch_count;
  branch.step->describe(step, unit.terms);
  unit.shape.steps.push_back(std::move(step));
  for (std::uint32_t child = 0; child < pattern.branch_count; ++child)
    add_steps(pattern.first_branch + child, unit);
}

}  // namespace hotpack::cfjit
