// Answers batches with one set of options. It chooses the way for each query; the workers run them.
#pragma once

#include "runtime/base/values/warn.hpp"
#include "runtime/cover/batches/unpackable.hpp"
#include "runtime/cover/parts/part_cache.hpp"
#include "runtime/cover/values/value_run.hpp"
#include "runtime/cover/workers/solutions.hpp"

namespace hotpack::runtime {

class Evaluator {
 public:
  // Throws Error if the options cannot be met.
  Evaluator(wam::Database& database, const Options& options, Warn warn, Cancellation& cancellation,
            WorkerPool::Setup setup);

  // These five are as WorkerPool's.
  std::unique_ptr<CompiledBatch> make_kept_batch() const { return workers_.make_kept_batch(); }
  void expect_much_work() { workers_.expect_much_work(); }
  bool leaves_time_to_read(std::size_t examples) const { return workers_.leaves_time_to_read(examples); }
  void limit_inferences(std::uint64_t most) { workers_.limit_inferences(most); }
  void for_each(std::size_t count, const wam::LoopBody& job) { workers_.for_each(count, job); }
  // All but the times of loading, reading and evaluating.
  Statistics statistics() const;

  // To be called when an example's number may have come to mean another example.
  void forget_answers() {
    parts_.clear();
    plans_.clear();
    workers_.forget_rules();
  }
  // These throw Cancelled.
  void cover(const Task& task, CompiledBatch* kept = nullptr, Progress* progress = nullptr);
  // Gives the handler one table, or with `in_blocks` one for each block of examples. Throws Error for a query
  // that asks for no value.
  using TableHandler = std::function<void(std::shared_ptr<ValueTable>)>;
  void values(std::span<const cfjit::Query> queries, const ExampleStore& examples, const Selection& selection,
              bool in_blocks, const TableHandler& handler, Progress& progress);
  // For a task of one query. Returns false, and leaves no answer, if a pack is the best way for it after all.
  // That is never so without examples.
  bool try_alone(const Task& task);
  std::optional<EarlyEnd> search(const SolutionSearch& search);
  // Says once that all stays bytecode, if native code has been wanted where the system forbids it.
  void warn_of_forbidden_code();

 private:
  // Returns the queries that it has answered, which are those with aggregates.
  std::vector<std::size_t> cover_by_folds(const Task& task, Progress* progress);
  void cover_by_packs(const Task& task, CompiledBatch* kept, Progress* progress);
  ValueRun start_values(ValuePlan& plan, const ExampleStore& examples, Progress* progress);
  bool try_uncompiled(const Task& task);
  void cover_afresh(const Task& task);
  void cover_apart(const Task& task, std::span<const std::size_t> queries, bool are_pure);
  void finish_batch();
  void warn_of(const std::set<std::string>& undefined);

  bool packs_;
  bool reuses_answers_;
  bool chooses_tiers_;
  bool has_warned_of_code_ = false;
  Warn warn_;
  wam::Database& database_;
  Cell split_functor_;
  std::shared_ptr<cfjit::CodeCache> code_;
  GoalTraits traits_;
  PartCache parts_;
  WorkerPool workers_;
  PlanChooser plans_;
  FoldContext folds_;
  std::set<std::string> reported_undefined_;
};

}  // namespace hotpack::runtime
