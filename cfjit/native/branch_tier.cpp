#include "cfjit/native/branch_tier.hpp"

#include "cfjit/shapes/call_shapes.hpp"
#include "wam/code/body.hpp"

namespace hotpack::cfjit {
namespace {

// An instance costs two changes of page protection. These repay that: the rows still to be scanned,
// or for a branch that has not run yet, the times it may be expected to start.
constexpr double kRowsToRepay = 16'000;
constexpr double kStartsToRepay = 2'000;
// The calls of a pack share one instance, so they repay it together.
constexpr double kCallsToRepay = 2'000;

}  // namespace

Units& BranchTier::units() { return units_ ? *units_ : units_.emplace(copy_); }

bool BranchTier::compile_now(std::uint32_t branch) {
  if (copy_.plan.branches[branch].depth >= kMaxDepth) {
    code_->cache().note_refusal("a branch", "it lies more than 256 goals deep");
    return false;
  }
  if (is_call(branch)) return install_call(branch, 0);
  const Unit unit = units().describe(branch);
  return install_unit(branch, unit, code_->obtain(code_->cache().request(unit.shape), 0));
}

bool BranchTier::reuse_shape(std::uint32_t branch, const ExampleForecast& forecast) {
  if (copy_.plan.branches[branch].depth >= kMaxDepth) return false;
  if (is_call(branch)) {
    return forecast.extrapolate(static_cast<double>(copy_.plan.calls)) >= kCallsToRepay &&
           code_->cache().may_have_code() && install_call(branch, 0);
  }
  if (forecast.extrapolate(1) < kStartsToRepay || !code_->cache().may_have_code() ||
      units().root_of(branch) != branch)
    return false;
  const Unit unit = units().describe(branch);
  return install_unit(branch, unit, code_->obtain(code_->cache().request(unit.shape), 0));
}

void BranchTier::on_hot(std::uint32_t branch, const ExampleForecast& forecast) {
  std::int64_t& countdown = copy_.branches[branch].countdown;
  const std::int64_t work = kRowsPerReport - std::exchange(countdown, kRowsPerReport);
  const std::uint32_t root = is_call(branch) ? branch : units().root_of(branch);
  if (copy_.plan.branches[root].depth >= kMaxDepth || copy_.branches[root].called_directly) {
    countdown = INT64_MAX;
    return;
  }
  if (is_call(branch)) {
    install_call(branch, work);
    return;
  }
  Candidate& candidate = candidates_[root];
  candidate.work += work;
  // Work that no instance would take over is no reason to compile a shape.
  if (forecast.extrapolate(static_cast<double>(candidate.work)) < kRowsToRepay) return;
  if (!candidate.request) {
    candidate.unit = units().describe(root);
    candidate.request = code_->cache().request(candidate.unit.shape);
  }
  install_unit(root, candidate.unit, code_->obtain(candidate.request, work));
}

const std::uint8_t* BranchTier::instantiate(std::shared_ptr<const gc::MachineCode> code,
                                            std::span<const Cell> terms) {
  const std::size_t bytes = code->bytes.size();
  const std::optional<gc::Heap::NativeBlock> block = machine_.heap.allocate_native(std::move(code), terms);
  if (!block) {
    code_->cache().note_refusal("a branch", "there is no memory for its code");
    return nullptr;
  }
  owners_.push_back(block->owner);
  statistics_.native_bytes += bytes;
  return static_cast<const std::uint8_t*>(block->entry);
}

void BranchTier::enter_at(std::uint32_t branch, const std::uint8_t* entry) {
  copy_.branches[branch].entry = std::bit_cast<wam::BranchEntry>(entry);
  copy_.branches[branch].called_directly = true;
  ++statistics_.native_units;
}

void BranchTier::count_goals(std::uint32_t branch) {
  if (copy_.branches[branch].code == nullptr) statistics_.goals += copy_.plan.branches[branch].goals;
}

bool BranchTier::install_unit(std::uint32_t root, const Unit& unit, CodeCache::Code code) {
  if (!code) return false;
  std::vector<Cell> terms;
  terms.reserve(unit.terms.slots.size());
  for (const std::uint32_t slot : unit.terms.slots) terms.push_back(Cell::ref(copy_.variables() + slot));
  const std::uint8_t* const entry = instantiate(std::move(code), terms);
  if (entry == nullptr) return false;
  enter_at(root, entry);
  units().for_each_branch(root, [&](std::uint32_t branch) { count_goals(branch); });
  return true;
}

bool BranchTier::make_call_entries(std::int64_t work) {
  if (call_offsets_.empty()) {
    const CodeCache::Code entry = code_->entry_code(work);
    if (!entry) return false;
    CallEntries entries = lay_out_call_entries(copy_, *entry);
    call_offsets_ = std::move(entries.offsets);
    call_entries_ = instantiate(std::move(entries.code), entries.terms);
  }
  return call_entries_ != nullptr;
}

bool BranchTier::install_call(std::uint32_t branch, std::int64_t work) {
  const void* const code = code_->call_code(call_shape_of(copy_, branch, machine_.database), work);
  if (code == nullptr && work > 0) code_->entry_code(work);
  if (code == nullptr || !make_call_entries(work)) return false;
  wam::PackBranch& state = copy_.branches[branch];
  const Cell goal = copy_.goal(branch);
  state.callee =
      wam::control_of(goal) == wam::Control::Goal ? machine_.database.find(wam::functor_of(goal)) : nullptr;
  state.fresh_count = copy_.plan.branches[branch].fresh_count;
  state.call_code = code;
  enter_at(branch, call_entries_ + call_offsets_[branch]);
  count_goals(branch);
  return true;
}

void BranchTier::add_roots(gc::RootSet& roots) {
  for (const Word*& owner : owners_) roots.add_code(owner);
}

}  // namespace hotpack::cfjit
