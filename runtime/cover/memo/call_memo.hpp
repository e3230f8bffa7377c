// One worker's memoised rules.
//
// A call that is not in the store is proved to its end on a second machine, so the pack's own machine sees a
// plain lookup that never collects. If that proof errs, runs out, leaves an output unbound or has very many
// solutions, the pattern is refused and the pack stops. It is then planned again with an ordinary call.
#pragma once

#include "cfjit/native/rule_tier.hpp"
#include "cfjit/steps/call_patterns.hpp"
#include "hotpack/statistics.hpp"
#include "runtime/cover/memo/solution_store.hpp"

namespace hotpack::runtime {

class CallMemo final : public wam::RuleMemory {
 public:
  // The uses of patterns, by number.
  using Uses = HashMap<std::uint32_t, cfjit::PatternUse>;

  CallMemo(wam::Machine& caller, const cfjit::CompilerOptions& options, cfjit::CodeCache& cache);

  wam::Rows recall(const wam::CallPattern& pattern, std::span<const Cell> inputs) noexcept override;

  // No proof may take more than the call that it is for, even where the budget is larger.
  void start_example(std::int64_t most_inferences) {
    most_inferences_ = most_inferences;
    proved_on_example_ = 0;
    if (prover_ && prover_->store.is_full()) [[unlikely]]
      prover_->store.clear();
  }
  // When the patterns are forgotten.
  void clear();
  // Whether it has stopped a pack since the last time that this was asked.
  bool take_refusal() { return std::exchange(has_refused_, false); }
  // Adds those since the last time.
  void take_uses(Uses& uses);
  std::vector<std::string> take_undefined();
  void add_figures(Statistics& total) const;

 private:
  // Made for the first miss.
  struct Prover {
    Prover(const wam::Machine& caller, const cfjit::CompilerOptions& options, cfjit::CodeCache& cache);

    wam::Machine machine;
    std::optional<cfjit::RuleTier> rules;
    SolutionStore store;
  };

  wam::Rows miss(const wam::CallPattern& pattern, Word label, std::span<const Cell> inputs) noexcept;
  // These return false if the pattern must be refused. The first leaves the solutions in rows_.
  bool prove(const wam::CallPattern& pattern, std::span<const Cell> inputs, cfjit::PatternUse& use);
  bool note_proof(std::int64_t inferences);
  bool add_row(Cell call, wam::ColumnSet outputs);

  wam::Machine& caller_;
  cfjit::CompilerOptions options_;
  cfjit::CodeCache& cache_;
  std::unique_ptr<Prover> prover_;
  // By pattern.
  std::vector<cfjit::PatternUse> uses_;
  std::vector<Cell> rows_;
  wam::Arena arena_;
  bool has_refused_ = false;
  Statistics::Remembered figures_;
  std::int64_t proved_on_example_ = 0;
  std::int64_t most_inferences_ = INT64_MAX;
};

}  // namespace hotpack::runtime
