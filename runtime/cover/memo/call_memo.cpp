#include "runtime/cover/memo/call_memo.hpp"

#include <absl/cleanup/cleanup.h>

#include "runtime/base/machines/machine_figures.hpp"
#include "wam/emulator/emulator.hpp"

namespace hotpack::runtime {
namespace {

constexpr std::size_t kStoreBytes = std::size_t{32} << 20;
// An ordinary call might have stopped at its first solution. So the others may be only so many, and may cost
// only so much more than the first.
constexpr std::size_t kMaxSolutions = 1024;
constexpr std::int64_t kInferencesAfterFirst = 50'000;
constexpr std::int64_t kTimesTheFirst = 16;
// The pack pays for no proof, or its answers would depend on what is remembered. So the proofs on one example
// have a limit of their own: a budget, or this if that is less.
constexpr std::int64_t kLeastForProofs = 10'000'000;

// A cheap rule whose calls do not repeat shows that within one pack.
bool is_hopeless(const cfjit::PatternUse& use) {
  constexpr std::uint64_t kMissesBetweenLooks = 8192;
  constexpr std::uint64_t kCheap = 8;
  return use.misses % kMissesBetweenLooks == 0 && use.to_first + use.after_first < kCheap * use.misses &&
         !use.pays(0);
}

}  // namespace

CallMemo::Prover::Prover(const wam::Machine& caller, const cfjit::CompilerOptions& options,
                         cfjit::CodeCache& cache)
    : machine(caller.database, caller.options()),
      store(caller.database, std::min(kStoreBytes, caller.memory_limit() / 2)) {
  if (options.may_be_native()) rules.emplace(machine, cache, options.waits_for_llvm());
}

CallMemo::CallMemo(wam::Machine& caller, const cfjit::CompilerOptions& options, cfjit::CodeCache& cache)
    : caller_(caller), options_(options), cache_(cache) {
  caller.rule_memory = this;
}

wam::Rows CallMemo::recall(const wam::CallPattern& pattern, std::span<const Cell> inputs) noexcept {
  const Cell* next = caller_.registers;
  const std::span key(caller_.registers + inputs.size(), inputs.size());
  std::ranges::transform(inputs, key.begin(), [&](Cell input) { return input.is_slot() ? *next++ : input; });
  const Word label = SolutionStore::label_of(pattern.number, static_cast<Word>(caller_.model.as_int()));
  const wam::Rows rows = prover_ ? prover_->store.find(label, key) : wam::Rows{};
  if (rows.begin == nullptr) return miss(pattern, label, key);
  ++uses_[pattern.number].hits;
  return rows;
}

wam::Rows CallMemo::miss(const wam::CallPattern& pattern, Word label, std::span<const Cell> inputs) noexcept {
  try {
    if (!prover_) prover_ = std::make_unique<Prover>(caller_, options_, cache_);
    if (uses_.size() <= pattern.number) uses_.resize(pattern.number + 1);
    cfjit::PatternUse& use = uses_[pattern.number];
    ++use.misses;
    const bool is_kept = !pattern.is_refused && prove(pattern, inputs, use) && !is_hopeless(use);
    if (is_kept && note_proof(prover_->machine.inferences())) return prover_->store.add(label, inputs, rows_);
  } catch (const std::bad_alloc&) {  // NOLINT(bugprone-empty-catch): an ordinary call needs less memory
  }
  if (!caller_.is_cancelled()) pattern.is_refused = true;
  has_refused_ = true;
  caller_.defer_stop(wam::StopCause::Cancelled);
  return {};
}

bool CallMemo::note_proof(std::int64_t inferences) {
  // The pack's machine looks at the clock only when it has used some fuel.
  constexpr std::int64_t kBetweenLooks = 512;
  const std::int64_t before = std::exchange(proved_on_example_, proved_on_example_ + inferences);
  if (before / kBetweenLooks != proved_on_example_ / kBetweenLooks &&
      !caller_.guard([&] { caller_.refuel(); }))
    caller_.defer_stop(caller_.stop().cause);
  return proved_on_example_ <= std::max(caller_.options().limits.inferences, kLeastForProofs);
}

bool CallMemo::prove(const wam::CallPattern& pattern, std::span<const Cell> inputs, cfjit::PatternUse& use) {
  wam::Machine& machine = prover_->machine;
  const absl::Cleanup reset = [&] { machine.reset(); };
  machine.set_trial(!pattern.is_costly);
  machine.start_example(caller_.example, static_cast<std::size_t>(caller_.model.as_int()));
  machine.start_with_at_most(most_inferences_);
  const std::size_t arity = pattern.predicate->functor.arity();
  const Cell call = wam::allocate_compound(machine.heap, Cell::functor(wam::atoms::kCall, arity));
  gc::make_unbound(call.arguments());
  for (wam::ColumnSet rest = pattern.inputs; rest != 0; rest &= rest - 1, inputs = inputs.subspan(1))
    call.arguments()[static_cast<std::size_t>(std::countr_zero(rest))] = inputs.front();
  const gc::Root root(machine.heap, call);
  rows_.clear();
  wam::Outcome outcome = wam::run_predicate(machine, *pattern.predicate, call.arguments());
  const std::int64_t to_first = machine.inferences();
  use.to_first += static_cast<std::uint64_t>(to_first);
  if (outcome == wam::Outcome::Stopped) {
    const wam::StopCause cause = machine.stop().cause;
    if (cause == wam::StopCause::Inferences || cause == wam::StopCause::Timeout) pattern.is_costly = true;
    return false;
  }
  if (pattern.outputs == 0) {
    if ((outcome == wam::Outcome::Success) != pattern.is_negated) rows_.push_back(wam::atoms::kTrue);
    return true;
  }
  machine.limit_inferences((kTimesTheFirst * to_first) + kInferencesAfterFirst);
  for (std::size_t found = 1; outcome == wam::Outcome::Success; ++found, outcome = wam::redo(machine)) {
    if (found > kMaxSolutions || !add_row(root.get(), pattern.outputs)) return false;
  }
  use.after_first += static_cast<std::uint64_t>(machine.inferences() - to_first);
  return outcome == wam::Outcome::Failure;
}

bool CallMemo::add_row(Cell call, wam::ColumnSet outputs) {
  wam::Machine& machine = prover_->machine;
  const std::size_t start = rows_.size();
  for (; outputs != 0; outputs &= outputs - 1) {
    Cell output = gc::deref(call.argument(static_cast<std::size_t>(std::countr_zero(outputs))));
    // The machine lets go of the atoms that it has made when it is reset.
    if (output.is_atom()) prover_->store.hold(output);
    if (!output.is_immediate()) {
      wam::StoredTerm stored;
      std::size_t cells = 0;
      arena_.clear();
      if (!machine.guard([&] { stored = machine.store(output, arena_, cells); }) || stored.variables > 0)
        return false;
      output = prover_->store.intern(stored.root, cells);
    }
    rows_.push_back(output);
  }
  // Only whether a query succeeds counts, so a solution that repeats one of the last few can go.
  constexpr std::size_t kRowsCompared = 16;
  const std::span row = std::span(rows_).subspan(start);
  for (std::size_t at = start - std::min(start, kRowsCompared * row.size()); at < start; at += row.size()) {
    if (!std::equal(row.begin(), row.end(), &rows_[at])) continue;
    rows_.resize(start);
    break;
  }
  return true;
}

void CallMemo::clear() {
  if (prover_) prover_->store.clear();
  uses_.clear();
}

void CallMemo::take_uses(Uses& uses) {
  for (std::uint32_t number = 0; number < uses_.size(); ++number) {
    const cfjit::PatternUse use = std::exchange(uses_[number], {});
    if (use.hits + use.misses == 0) continue;
    figures_ = {figures_.hits + use.hits, figures_.misses + use.misses};
    uses[number].add(use);
  }
}

std::vector<std::string> CallMemo::take_undefined() {
  return prover_ ? prover_->machine.take_undefined() : std::vector<std::string>();
}

void CallMemo::add_figures(Statistics& total) const {
  total.remembered = {total.remembered.hits + figures_.hits, total.remembered.misses + figures_.misses};
  if (!prover_) return;
  runtime::add_figures(prover_->machine, total);
  const std::optional<cfjit::RuleTier>& rules = prover_->rules;
  total.code.native_bytes += rules ? rules->code_bytes() : 0;
}

}  // namespace hotpack::runtime
