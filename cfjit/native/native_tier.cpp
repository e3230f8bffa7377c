#include "cfjit/native/native_tier.hpp"

namespace hotpack::cfjit {
namespace {

// An instance costs two changes of page protection. These repay that: the rows still to be scanned,
// or for a branch that has not run yet, the times it may be expected to start.
constexpr double kRowsToRepay = 16'000;
constexpr double kStartsToRepay = 2'000;

}  // namespace

Units& NativeTier::units() { return units_ ? *units_ : units_.emplace(state_); }

bool NativeTier::may_gain(std::uint32_t root) {
  return state_.plan.branches[root].depth < kMaxDepth && !units().calls_goals(root);
}

bool NativeTier::compile_now(std::uint32_t branch) {
  if (state_.plan.branches[branch].depth >= kMaxDepth) return false;
  const Unit unit = units().describe(branch);
  return install(branch, unit, shapes_->require(unit.shape));
}

bool NativeTier::reuse_shape(std::uint32_t branch, const Outlook& outlook) {
  if (!shapes_->has_code() || outlook.extrapolate(1) < kStartsToRepay) return false;
  if (units().root_of(branch) != branch || !may_gain(branch)) return false;
  const Unit unit = units().describe(branch);
  return install(branch, unit, shapes_->credit(unit.shape, 0));
}

void NativeTier::on_hot(std::uint32_t branch, const Outlook& outlook) {
  std::int64_t& patience = state_.branches[branch].patience;
  const std::int64_t work = kPatience - std::exchange(patience, kPatience);
  const std::uint32_t root = units().root_of(branch);
  if (!may_gain(root) || state_.branches[root].called_directly) {
    patience = INT64_MAX;
    return;
  }
  const auto [entry, is_new] = candidates_.try_emplace(root);
  Candidate& candidate = entry->second;
  if (is_new) candidate.unit = units().describe(root);
  candidate.work += work;
  // Work that no instance would take over is no reason to compile a shape.
  if (outlook.extrapolate(static_cast<double>(candidate.work)) < kRowsToRepay) return;
  install(root, candidate.unit, shapes_->credit(candidate.unit.shape, work));
}

bool NativeTier::install(std::uint32_t root, const Unit& unit, ShapeCache::Code code) {
  if (!code) return false;
  std::vector<Cell> terms;
  terms.reserve(unit.terms.size());
  for (const auto [is_goal, number] : unit.terms)
    terms.push_back(is_goal ? state_.goal(number) : Cell::ref(state_.variables() + number));
  const std::size_t bytes = code->bytes.size();
  const std::optional<gc::Heap::NativeBlock> block = heap_.allocate_native(std::move(code), terms);
  if (!block) return false;
  owners_.push_back(block->owner);
  wam::PackBranch& record = state_.branches[root];
  record.entry = std::bit_cast<wam::BranchEntry>(block->entry);
  record.called_directly = true;
  ++statistics_.native_units;
  statistics_.native_bytes += bytes;
  units().for_each_branch(root, [&](std::uint32_t branch) {
    if (state_.branches[branch].code == nullptr) statistics_.goals += state_.plan.branches[branch].goals;
  });
  return true;
}

void NativeTier::add_roots(gc::RootSet& roots) {
  for (const Word*& owner : owners_) roots.add_code(owner);
}

}  // namespace hotpack::cfjit
