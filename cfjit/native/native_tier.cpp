#include "cfjit/native/native_tier.hpp"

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

Units& NativeTier::units() { return units_ ? *units_ : units_.emplace(state_); }

bool NativeTier::compile_now(std::uint32_t branch) {
  if (state_.plan.branches[branch].depth >= kMaxDepth) {
    code_->cache().note_refusal("a branch", "it lies more than 256 goals deep");
    return false;
  }
  if (is_call(branch)) return install_call(branch, 0);
  const Unit unit = units().describe(branch);
  return install_unit(branch, unit, code_->obtain(code_->cache().request(unit.shape), 0));
}

bool NativeTier::reuse_shape(std::uint32_t branch, const Outlook& outlook) {
  if (state_.plan.branches[branch].depth >= kMaxDepth) return false;
  if (is_call(branch)) {
    return outlook.extrapolate(static_cast<double>(state_.plan.calls)) >= kCallsToRepay &&
           code_->cache().may_have_code() && install_call(branch, 0);
  }
  if (outlook.extrapolate(1) < kStartsToRepay || !code_->cache().may_have_code() ||
      units().root_of(branch) != branch)
    return false;
  const Unit unit = units().describe(branch);
  return install_unit(branch, unit, code_->obtain(code_->cache().request(unit.shape), 0));
}

void NativeTier::on_hot(std::uint32_t branch, const Outlook& outlook) {
  std::int64_t& patience = state_.branches[branch].patience;
  const std::int64_t work = kPatience - std::exchange(patience, kPatience);
  const std::uint32_t root = is_call(branch) ? branch : units().root_of(branch);
  if (state_.plan.branches[root].depth >= kMaxDepth || state_.branches[root].called_directly) {
    patience = INT64_MAX;
    return;
  }
  if (is_call(branch)) {
    install_call(branch, work);
    return;
  }
  Candidate& candidate = candidates_[root];
  candidate.work += work;
  // Work that no instance would take over is no reason to compile a shape.
  if (outlook.extrapolate(static_cast<double>(candidate.work)) < kRowsToRepay) return;
  if (!candidate.request) {
    candidate.unit = units().describe(root);
    candidate.request = code_->cache().request(candidate.unit.shape);
  }
  install_unit(root, candidate.unit, code_->obtain(candidate.request, work));
}

const std::uint8_t* NativeTier::instantiate(std::shared_ptr<const gc::MachineCode> code,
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

void NativeTier::enter_at(std::uint32_t branch, const std::uint8_t* entry) {
  state_.branches[branch].entry = std::bit_cast<wam::BranchEntry>(entry);
  state_.branches[branch].called_directly = true;
  ++statistics_.native_units;
}

void NativeTier::count_goals(std::uint32_t branch) {
  if (state_.branches[branch].code == nullptr) statistics_.goals += state_.plan.branches[branch].goals;
}

bool NativeTier::install_unit(std::uint32_t root, const Unit& unit, CodeCache::Code code) {
  if (!code) return false;
  std::vector<Cell> terms;
  terms.reserve(unit.slots.size());
  for (const std::uint32_t slot : unit.slots) terms.push_back(Cell::ref(state_.variables() + slot));
  const std::uint8_t* const entry = instantiate(std::move(code), terms);
  if (entry == nullptr) return false;
  enter_at(root, entry);
  units().for_each_branch(root, [&](std::uint32_t branch) { count_goals(branch); });
  return true;
}

bool NativeTier::make_call_entries(std::int64_t work) {
  if (call_offsets_.empty()) {
    const CodeCache::Code entry = code_->entry_code(work);
    if (!entry) return false;
    CallEntries entries = lay_out_call_entries(state_, *entry);
    call_offsets_ = std::move(entries.offsets);
    call_entries_ = instantiate(std::move(entries.code), entries.terms);
  }
  return call_entries_ != nullptr;
}

bool NativeTier::install_call(std::uint32_t branch, std::int64_t work) {
  const void* const code = code_->call_code(call_shape_of(state_, branch, machine_.database), work);
  if (code == nullptr && work > 0) code_->entry_code(work);
  if (code == nullptr || !make_call_entries(work)) return false;
  wam::PackBranch& record = state_.branches[branch];
  const Cell goal = state_.goal(branch);
  record.callee =
      wam::control_of(goal) == wam::Control::Goal ? machine_.database.find(wam::functor_of(goal)) : nullptr;
  record.fresh_count = state_.plan.branches[branch].fresh_count;
  record.call_code = code;
  enter_at(branch, call_entries_ + call_offsets_[branch]);
  count_goals(branch);
  return true;
}

void NativeTier::add_roots(gc::RootSet& roots) {
  for (const Word*& owner : owners_) roots.add_code(owner);
}

}  // namespace hotpack::cfjit
