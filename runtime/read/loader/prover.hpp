// Proves goals whose changes last: directives, and the goal of `run`.
#pragma once

#include "cfjit/native/rule_tier.hpp"
#include "hotpack/data.hpp"
#include "hotpack/options.hpp"
#include "hotpack/statistics.hpp"
#include "runtime/base/machines/cancellation.hpp"
#include "wam/engine/machine.hpp"

namespace hotpack::runtime {

class Prover {
 public:
  Prover(wam::Database& database, const Cancellation& cancellation)
      : database_(database), cancellation_(cancellation) {}

  // Forgets open streams; all else has been committed.
  void configure(const wam::MachineOptions& options, Mode mode, std::shared_ptr<cfjit::CodeCache> code);

  // To the first solution. The goal's changes to clauses wait for commit(), so that a run of
  // directives that assert does not rebuild their predicate each time.
  Proof prove(wam::StoredTerm goal);
  // Likewise, and on success `solved` is the goal with its bindings, in `arena`, with its atoms held.
  Proof solve(wam::StoredTerm goal, wam::Arena& arena, wam::StoredTerm& solved);

  // To be called before anything else reads or changes the database. Throws ClauseError.
  void commit() {
    if (uncommitted_) commit_changes();
  }

  // Throws Error if the mode asks for native code, and LLVM could not be had.
  void check_native_code() const;
  // What it has done since it was configured.
  void add_figures_to(Statistics& total) const;

 private:
  Proof attempt(wam::StoredTerm goal, wam::Arena* arena, wam::StoredTerm* solved);
  void commit_changes();

  wam::Database& database_;
  const Cancellation& cancellation_;
  wam::MachineOptions options_;
  Mode mode_ = Mode::Lazy;
  std::shared_ptr<cfjit::CodeCache> code_;
  // Made when first needed; the second only if the mode may be native.
  std::unique_ptr<wam::Machine> machine_;
  std::optional<cfjit::RuleTier> rules_;
  bool uncommitted_ = false;
};

}  // namespace hotpack::runtime
