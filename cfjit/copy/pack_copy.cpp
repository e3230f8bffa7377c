#include "cfjit/copy/pack_copy.hpp"

#include "wam/native/services.hpp"

namespace hotpack::cfjit {

Cell make_variables(gc::Heap& heap, std::size_t count) {
  if (count > Cell::kMaxArity) throw std::bad_alloc();
  const Cell block = wam::allocate_compound(heap, Cell::functor(wam::atoms::kVar, count));
  for (Cell& variable : block.arguments()) variable = Cell::ref(&variable);
  return block;
}

PackCopy::PackCopy(wam::Machine& machine, const PackPlan& shared_plan, const CompilerOptions& options)
    : ScopedRootSource(machine.heap),
      plan(shared_plan),
      counts_entries(options.count_entries),
      nodes(plan.nodes.size()),
      branches(plan.branches.size()) {
  link_states();
  variables_ = make_variables(machine.heap, plan.model_slot() + 1 + plan.constants.size());
  std::ranges::copy(plan.constants, variables() + plan.model_slot() + 1);
  if (options.scheme != Scheme::Classical) {
    if (!options.copy) leave_goals_in_queries(machine.heap);
    copy_goals(machine.heap);
  }
  machine.heap.freeze();
}

void PackCopy::link_states() {
  for (std::size_t index = 0; index < nodes.size(); ++index) {
    const PlanNode& planned = plan.nodes[index];
    nodes[index].first = branches.data() + planned.first_branch;
    nodes[index].last = nodes[index].first + planned.branch_count;
    nodes[index].form = planned.branch_count == 0 ? wam::NodeForm::Leaf : wam::NodeForm::Outlined;
  }
  for (std::size_t index = 0; index < branches.size(); ++index) {
    const PlanBranch& planned = plan.branches[index];
    wam::PackBranch& branch = branches[index];
    branch.entry = wam::run_in_emulator;
    branch.level = planned.level;
    branch.inputs = planned.inputs;
    branch.members = &nodes[planned.first_member];
    branch.member_count = planned.member_count;
    branch.operands = planned.step != nullptr ? planned.step->operands() : nullptr;
    branch.parent = planned.parent == kNone ? nullptr : &branches[planned.parent];
    branch.siblings_end = nodes[planned.node].last;
  }
}

void PackCopy::leave_goals_in_queries(gc::Heap& heap) {
  queries_.reserve(plan.queries.size());
  std::vector<Cell> goals;
  for (const Query& query : plan.queries) {
    goals.clear();
    for (const Cell goal : query.goals) goals.push_back(wam::instantiate(heap, goal, variables()));
    queries_.push_back(wam::make_list(heap, goals));
  }
}

void PackCopy::copy_goals(gc::Heap& heap) {
  goals_.resize(branches.size());
  for (std::size_t index = 0; index < branches.size(); ++index) {
    if (plan.branches[index].kind != StepKind::GoalCall) continue;
    const PlanNode& node = plan.nodes[plan.branches[index].first_member];
    if (node.is_head) {
      goals_[index] =
          wam::make_term(heap, wam::atoms::kExample, {wam::instantiate(heap, node.goal, variables())});
    } else if (queries_.empty()) {
      goals_[index] = wam::instantiate(heap, node.goal, variables());
    } else {
      // The cells of a list that make_list has just built are adjacent.
      goals_[index] = queries_[node.query].address()[std::size_t{2} * node.position];
    }
  }
}

void PackCopy::add_roots(gc::RootSet& roots) {
  roots.add_term(variables_);
  for (Cell& goal : goals_) roots.add_term(goal);
  for (Cell& query : queries_) roots.add_term(query);
  for (wam::PackBranch& branch : branches) {
    if (branch.code == nullptr) continue;
    roots.add_code(branch.code);
    roots.add_code(branch.resume);
  }
}

}  // namespace hotpack::cfjit
