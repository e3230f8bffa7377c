#include "cfjit/native/native_calls.hpp"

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

CallShape call_shape_of(const PackState& state, std::uint32_t branch, const wam::Database& database) {
  const PlanBranch& planned = state.plan.branches[branch];
  const PlanNode& node = state.plan.nodes[planned.first_member];
  CallShape shape{.has_children = node.branch_count > 0, .counts_entries = state.counts_entries};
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

CodeCache::Code WorkerCode::obtain(const std::shared_ptr<CodeCache::Request>& request, std::int64_t work) {
  return (waits_ ? cache_.require(request) : cache_.credit(request, work)).code;
}

const void* WorkerCode::call_code(const CallShape& shape, std::int64_t work) {
  Call& call = calls_[shape];
  if (call.code != nullptr) return call.code;
  if (!call.request) call.request = cache_.request(shape);
  const CodeCache::Code code = obtain(call.request, work);
  // No block owns it, so it lasts as long as the heap.
  if (const gc::NativeInstance* const instance = code ? heap_.native().install(code, {}) : nullptr)
    call.code = instance->bytes.data();
  return call.code;
}

CodeCache::Code WorkerCode::entry_code(std::int64_t work) {
  if (!entry_request_) entry_request_ = cache_.request(CallEntry());
  return obtain(entry_request_, work);
}

CallEntries lay_out_call_entries(const PackState& state, const gc::MachineCode& entry) {
  const auto code = std::make_shared<gc::MachineCode>();
  const auto calls =
      static_cast<std::size_t>(std::ranges::count(state.plan.branches, StepKind::Call, &PlanBranch::kind));
  code->bytes.reserve(calls * entry.bytes.size());
  code->patch_sites.reserve(calls * entry.patch_sites.size());
  CallEntries entries{code, {}, std::vector<std::uint32_t>(state.branches.size())};
  entries.terms.reserve(calls * CallEntry::kTerms);
  for (std::uint32_t branch = 0; branch < state.branches.size(); ++branch) {
    if (state.plan.branches[branch].kind != StepKind::Call) continue;
    const std::uint32_t start = entries.offsets[branch] = static_cast<std::uint32_t>(code->bytes.size());
    code->bytes.insert(code->bytes.end(), entry.bytes.begin(), entry.bytes.end());
    for (const auto [offset, term] : entry.patch_sites)
      code->patch_sites.push_back({start + offset, static_cast<std::uint32_t>(entries.terms.size()) + term});
    static_assert(CallEntry::kGoal == 0 && CallEntry::kFresh == 1);
    entries.terms.push_back(state.goal(branch));
    entries.terms.push_back(Cell::ref(state.variables() + state.plan.branches[branch].first_fresh));
  }
  return entries;
}

}  // namespace hotpack::cfjit
