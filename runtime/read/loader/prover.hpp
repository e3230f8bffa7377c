// Proves goals whose changes last: directives, and the goal of `run`.
#pragma once

#include "cfjit/native/rule_tier.hpp"
#include "hotpack/data.hpp"
#include "hotpack/options.hpp"
#include "hotpack/statistics.hpp"
#include "runtime/base/machines/cancellation.hpp"
#include "wam/engine/machine.hpp"

namespace hotpack::runtime {

// With a slot for each argument.
gc::Cell most_general_goal(wam::Arena& arena, gc::Cell functor);

class Prover final : wam::GoalLoader {
 public:
  // `obey` takes a directive that a goal has given, such as consult(File). It throws SourceError, or this
  // with a name.
  struct NoSuchFile : std::runtime_error {
    using std::runtime_error::runtime_error;
  };
  using Obey = std::function<void(wam::StoredTerm directive)>;
  // `before_goal` completes the database.
  Prover(wam::Database& database, const Cancellation& cancellation, Obey obey,
         std::function<void()> before_goal)
      : database_(database),
        cancellation_(cancellation),
        obey_(std::move(obey)),
        before_goal_(std::move(before_goal)) {}

  // Forgets open streams; all else has been committed.
  void configure(const wam::MachineOptions& options, Mode mode, std::shared_ptr<cfjit::CodeCache> code);

  // To the first solution. The goal's changes to clauses wait for commit(), so that a run of
  // directives that assert does not rebuild their predicate each time.
  Proof prove(wam::StoredTerm goal, gc::Cell module = wam::atoms::kUser);
  // Likewise, and on success `solved` is the goal with its bindings, in `arena`, with its atoms held.
  Proof solve(wam::StoredTerm goal, wam::Arena& arena, wam::StoredTerm& solved);

  // To be called before anything else reads or changes the database. Throws ClauseError.
  // While a goal is loading, its clauses stay where they are, since it may be in the middle of them.
  void commit() {
    if (uncommitted_ && !database_.is_suspended()) commit_changes();
  }
  // Then a file's clause for a predicate that has been changed must join those. Returns whether it has.
  bool add_to_changed(wam::StoredTerm clause);
  void drop_clauses(gc::Cell functor);
  bool has_changed(gc::Cell functor) const;
  // How many clauses its goals have asserted and retracted.
  std::int64_t change_count() const;

  // Throws Error if the mode asks for native code, and LLVM could not be had.
  void check_native_code() const;
  // What it has done since it was configured.
  void add_figures_to(Statistics& total) const;

 private:
  Proof attempt(wam::StoredTerm goal, wam::Arena* arena, wam::StoredTerm* solved);
  wam::Outcome run(wam::StoredTerm goal, wam::Arena* arena, wam::StoredTerm* solved);
  wam::Outcome finish_run(wam::Outcome outcome);
  void obey(wam::StoredTerm directive) override;
  void commit_changes();

  wam::Database& database_;
  const Cancellation& cancellation_;
  Obey obey_;
  std::function<void()> before_goal_;
  // What a load has thrown that is not Prolog's to catch.
  std::exception_ptr failure_;
  wam::MachineOptions options_;
  Mode mode_ = Mode::Lazy;
  std::shared_ptr<cfjit::CodeCache> code_;
  // Made when first needed; the second only if the mode may be native.
  std::unique_ptr<wam::Machine> machine_;
  std::optional<cfjit::RuleTier> rules_;
  bool uncommitted_ = false;
};

}  // namespace hotpack::runtime
