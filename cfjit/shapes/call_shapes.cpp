#include "cfjit/shapes/call_shapes.hpp"

#include "wam/code/body.hpp"

namespace hotpack::cfjit {
namespace {

// Each mix of inputs and outputs is a shape.
constexpr std::size_t kMaxTableArguments = 12;

// Empty unless the arguments are variables and small constants, and no fresh variable occurs twice.
std::optional<std::uint32_t> outputs_of(Cell goal, const PlanBranch& branch) {
  std::uint32_t outputs = 0;
  for (std::size_t position = 0; position < goal.arguments().size(); ++position) {
    const Cell argument = goal.argument(position);
    if (argument.is_pointer()) return std::nullopt;
    if (argument.is_slot() && argument.slot_number() >= branch.first_fresh) outputs |= 1U << position;
  }
  return std::cmp_equal(std::popcount(outputs), branch.fresh_count) ? std::optional(outputs) : std::nullopt;
}

}  // namespace

CallShape call_shape_of(const PackCopy& copy, std::uint32_t branch, const wam::Database& database) {
  const PlanBranch& planned = copy.plan.branches[branch];
  const PlanNode& node = copy.plan.nodes[planned.first_member];
  CallShape shape{.has_children = node.branch_count > 0, .counts_entries = copy.counts_entries};
  if (node.is_head || wam::control_of(node.goal) != wam::Control::Goal ||
      node.goal.arguments().size() > kMaxTableArguments)
    return shape;
  const std::optional<std::uint32_t> outputs = outputs_of(node.goal, planned);
  if (!outputs) return shape;
  if (const auto test = wam::binary_test_of(node.goal); test && wam::is_comparison(*test) && *outputs == 0) {
    shape.kind = CallShape::Kind::Comparison;
    shape.comparison = *test;
  } else if (const wam::Table* const table = database.find_table(wam::functor_of(node.goal))) {
    shape.kind = CallShape::Kind::Table;
    shape.arity = static_cast<std::uint32_t>(table->arity());
    shape.per_model = table->per_model();
    shape.outputs = *outputs;
  }
  return shape;
}

CallEntries lay_out_call_entries(const PackCopy& copy, const gc::MachineCode& entry) {
  const auto code = std::make_shared<gc::MachineCode>();
  const std::size_t calls = copy.plan.calls;
  code->bytes.reserve(calls * entry.bytes.size());
  code->patch_sites.reserve(calls * entry.patch_sites.size());
  CallEntries entries{code, {}, std::vector<std::uint32_t>(copy.branches.size())};
  entries.terms.reserve(calls * CallEntry::kTerms);
  for (std::uint32_t branch = 0; branch < copy.branches.size(); ++branch) {
    if (copy.plan.branches[branch].kind != StepKind::GoalCall) continue;
    const std::uint32_t start = entries.offsets[branch] = static_cast<std::uint32_t>(code->bytes.size());
    code->bytes.insert(code->bytes.end(), entry.bytes.begin(), entry.bytes.end());
    for (const auto [offset, term] : entry.patch_sites)
      code->patch_sites.push_back({start + offset, static_cast<std::uint32_t>(entries.terms.size()) + term});
    static_assert(CallEntry::kGoal == 0 && CallEntry::kFresh == 1);
    entries.terms.push_back(copy.goal(branch));
    entries.terms.push_back(Cell::ref(copy.variables() + copy.plan.branches[branch].first_fresh));
  }
  return entries;
}

}  // namespace hotpack::cfjit
