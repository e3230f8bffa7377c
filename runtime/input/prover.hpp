// Proves goals whose changes last: directives, and the goal of `run`.
#pragma once

#include "hotpack/engine.hpp"
#include "runtime/input/cancellation.hpp"
#include "wam/engine/machine.hpp"

namespace hotpack::runtime {

class Prover {
 public:
  Prover(wam::Database& database, const Cancellation& cancellation)
      : database_(database), cancellation_(cancellation) {}

  // Forgets open streams; all else has been committed.
  void configure(const wam::MachineOptions& options);

  // To the first solution. The goal's changes to clauses wait for commit(), so that a run of
  // directives that assert does not rebuild their predicate each time.
  Proof prove(wam::StoredTerm goal);
  // Likewise, and on success `solved` is the goal with its bindings, in `arena`, with its atoms held.
  Proof solve(wam::StoredTerm goal, wam::Arena& arena, wam::StoredTerm& solved);

  // To be called before anything else reads or changes the database. Throws ClauseError.
  void commit() {
    if (uncommitted_) commit_changes();
  }

 private:
  Proof attempt(wam::StoredTerm goal, wam::Arena* arena, wam::StoredTerm* solved);
  void commit_changes();

  wam::Database& database_;
  const Cancellation& cancellation_;
  wam::MachineOptions options_;
  // Made when first needed.
  std::unique_ptr<wam::Machine> machine_;
  bool uncommitted_ = false;
};

}  // namespace hotpack::runtime
