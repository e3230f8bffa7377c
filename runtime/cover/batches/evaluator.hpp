// Answers batches with one set of options. It chooses the way for each query; the workers run them.
#pragma once

#include "runtime/base/values/warn.hpp"
#include "runtime/cover/batches/unpackable.hpp"
#include "runtime/cover/reuse/part_cache.hpp"
#include "runtime/cover/workers/worker_pool.hpp"

namespace hotpack::runtime {

class Evaluator {
 public:
  // Throws Error if the options cannot be met.
  Evaluator(wam::Database& database, const Options& options, Warn warn, Cancellation& cancellation,
            WorkerPool::Setup setup);

  // These three are as WorkerPool's.
  std::unique_ptr<CompiledBatch> make_kept_batch() const { return workers_.make_kept_batch(); }
  void expect_much_work() { workers_.expect_much_work(); }
  bool leaves_time_to_read(std::size_t examples) const { return workers_.leaves_time_to_read(examples); }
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
  // See collect_solutions.
  Solutions find_all(wam::StoredTerm request, const Example& example, std::size_t limit);

 private:
  void cover_afresh(const Task& task);
  void cover_apart(const Task& task, std::span<const std::size_t> queries, bool are_pure);
  void finish_batch();

  bool packs_;
  bool reuses_answers_;
  Warn warn_;
  wam::Database& database_;
  GoalTraits traits_;
  PartCache parts_;
  WorkerPool workers_;
  PlanChooser plans_;
  std::set<std::string> reported_undefined_;
};

}  // namespace hotpack::runtime
