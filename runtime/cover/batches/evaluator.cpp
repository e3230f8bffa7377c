#include "runtime/cover/batches/evaluator.hpp"

#include <fmt/core.h>

#include "runtime/cover/batches/own_rows.hpp"

namespace hotpack::runtime {

Evaluator::Evaluator(wam::Database& database, const Options& options, Warn warn, Cancellation& cancellation,
                     WorkerPool::Setup setup)
    : packs_(options.packs && options.mode != Mode::Meta),
      reuses_answers_(options.optimizations.answer_reuse),
      chooses_tiers_(options.mode == Mode::Auto),
      warn_(std::move(warn)),
      database_(database),
      split_functor_(Cell::functor(database.atoms().intern(kSplitFact), kSplitFactArity)),
      code_(setup.code),
      traits_(database),
      parts_(database),
      workers_(database, options, cancellation, std::move(setup)),
      plans_(database, options, workers_) {}

Statistics Evaluator::statistics() const {
  Statistics total = workers_.statistics();
  plans_.add_figures(total);
  return total;
}

std::optional<EarlyEnd> Evaluator::search(const SolutionSearch& search) {
  database_.expect_goals_in(search.request.root);
  database_.prepare();
  workers_.start_batch(nullptr);
  std::optional<EarlyEnd> end = search_solutions(workers_.worker(0).machine(), search);
  finish_batch();
  return end;
}

bool Evaluator::try_alone(const Task& task) {
  require_own_rows(database_, task.queries, split_functor_);
  if (task.answers.chunks == 0) return true;
  if (packs_ && plans_.try_alone(task)) {
    warn_of(plans_.finish_batch());
  } else if (try_uncompiled(task)) {
    finish_batch();
  } else {
    return false;
  }
  if (task.enough != 0 && !task.takes_any) task.answers.stop_after(0, task.enough);
  return true;
}

bool Evaluator::try_uncompiled(const Task& task) {
  const Unpackable unpackable(task.queries, traits_, true);
  const bool is_pure = unpackable.impure().empty();
  // Without examples it runs only once, so no code could repay its making.
  const bool stays_apart = !is_pure || !task.queries.front().program.empty() || task.is_without_examples;
  if (!stays_apart && (!chooses_tiers_ || task.answers.chunks > 1)) return false;
  unpackable.prepare(database_);
  workers_.start_batch(nullptr);
  if (!stays_apart) return workers_.worker(0).try_meta_call(task);
  workers_.run_apart(task, std::array<std::size_t, 1>{0}, is_pure);
  return true;
}

void Evaluator::cover(const Task& task, CompiledBatch* kept, Progress* progress) {
  require_own_rows(database_, task.queries, split_functor_);
  workers_.start_batch(progress);
  if (task.queries.empty() || task.answers.chunks == 0) return;
  const Unpackable unpackable(task.queries, traits_, kept != nullptr);
  const std::uint64_t version = database_.version();
  unpackable.prepare(database_);
  const Task packable{unpackable.packable(), task.examples, task.answers};
  // The owner of kept code finds the new version, and makes it anew for the next batch.
  if (kept != nullptr && version == database_.version()) {
    workers_.run_packed(packable, *kept);
  } else if (!unpackable.has_every_query()) {
    cover_afresh(packable);
  }
  cover_apart(task, unpackable.pure(), true);
  cover_apart(task, unpackable.impure(), false);
  task.answers.sort_undecided();
  finish_batch();
}

void Evaluator::cover_afresh(const Task& task) {
  if (!packs_) return workers_.run_unpacked(task);
  return reuses_answers_ ? parts_.cover(task, plans_) : plans_.cover(task);
}

void Evaluator::cover_apart(const Task& task, std::span<const std::size_t> queries, bool are_pure) {
  // What stood in for them in the pack may have run out of something.
  for (const std::size_t query : queries) task.answers.undecided.erase(query);
  workers_.run_apart(task, queries, are_pure);
}

void Evaluator::finish_batch() {
  std::set<std::string> undefined = workers_.finish_batch();
  undefined.merge(plans_.finish_batch());
  warn_of(undefined);
  warn_of_forbidden_code();
}

void Evaluator::warn_of_forbidden_code() {
  if (chooses_tiers_ && code_->has_found_code_forbidden() && !std::exchange(has_warned_of_code_, true))
    warn_("warning: this system forbids executable memory, so hotpack runs as bytecode, which is slower");
}

void Evaluator::warn_of(const std::set<std::string>& undefined) {
  // Each is remembered, so as to be named only once.
  constexpr std::size_t kMaxUndefinedNamed = 1000;
  for (const std::string& name : undefined) {
    if (reported_undefined_.size() > kMaxUndefinedNamed || !reported_undefined_.insert(name).second) continue;
    warn_(reported_undefined_.size() > kMaxUndefinedNamed
              ? "warning: further predicates are not defined either, and will not be named"
              : fmt::format("warning: {} is not defined, so calls of it {}", name,
                            database_.unknown() == wam::Unknown::Error ? "are errors" : "fail"));
  }
}

}  // namespace hotpack::runtime
