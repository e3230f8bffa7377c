// The workers of one engine, and the sharing of a task among them. Every way of answering queries ends here.
#pragma once

#include "hotpack/statistics.hpp"
#include "runtime/base/machines/cancellation.hpp"
#include "runtime/base/machines/lower_options.hpp"
#include "runtime/cover/workers/cores.hpp"
#include "runtime/cover/workers/thread_pool.hpp"
#include "runtime/cover/workers/work_queue.hpp"
#include "runtime/cover/workers/worker.hpp"

namespace hotpack::runtime {

// A batch's pack on each worker. Keeping it between runs is what lets open ends grow.
struct CompiledBatch {
  struct OnWorker {
    std::unique_ptr<cfjit::GrowingPack> pack;
    std::uint64_t goals_compiled = 0;
  };

  CompiledBatch(const wam::Database& database, const cfjit::CompilerOptions& compiler_options,
                std::size_t worker_count)
      : plan(database, compiler_options), workers(worker_count) {}

  cfjit::GrowingPlan plan;
  std::vector<OnWorker> workers;
  // By the worker that compiled most.
  std::uint64_t goals_compiled = 0;
};

class WorkerPool {
 public:
  // What the public options do not say.
  struct Setup {
    std::shared_ptr<cfjit::CodeCache> code;
    std::optional<wam::MachineOptions> machine = {};
  };

  // Throws Error if the options cannot be met.
  WorkerPool(const wam::Database& database, const Options& options, Cancellation& cancellation, Setup setup);

  std::size_t size() const { return workers_.size(); }
  const wam::Limits& limits() const { return machine_options_.limits; }
  const cfjit::CompilerOptions& compiler_options() const { return compiler_options_; }
  bool memoises_rules() const { return memoises_rules_; }
  cfjit::CodeCache& code() const { return *code_; }

  // Null if this mode cannot add to code that exists. It must not outlive the pool.
  std::unique_ptr<CompiledBatch> make_kept_batch() const;
  // To be called when the database may have gained a ground term, as it does with an example.
  void forget_rules();
  // Loads LLVM meanwhile, if this mode may want it and a core is free.
  void expect_much_work();
  // Whether a thread that reads queries would find a core, with so many examples in all.
  bool leaves_time_to_read(std::size_t examples) const;

  // As Worker's.
  void limit_inferences(std::uint64_t most) { most_inferences_ = most; }

  // Calls `job(N)` for each N below `count`, on all the threads. It may throw Cancelled when all are done.
  void for_each(std::size_t count, const wam::LoopBody& job);

  // All that follows belongs between these two, and may throw Cancelled. `progress` may be null.
  void start_batch(Progress* progress);
  // Returns the undefined predicates that were called.
  std::set<std::string> finish_batch();

  // These two are for work on the caller's thread that no worker does.
  void check_cancelled() const { cancellation_.check(); }
  void report_progress(double share) const {
    cancellation_.check();
    if (progress_ != nullptr) progress_->report(share);
  }

  // Calls `job(piece, worker)` for each piece. `work` is about as many rows and answers as there are in all.
  void for_each_piece(std::size_t count, std::size_t work,
                      const std::function<void(std::size_t, std::size_t)>& job, bool reports_progress = true);

  // As one pack: a new one, or what the queries add to one that was kept.
  void run_packed(const Task& task);
  // Only a new one has memoised calls. It returns false if one of those was refused.
  bool run_packed(const Task& task, CompiledBatch& batch);
  void run_unpacked(const Task& task);
  // See Worker::run_apart.
  void run_apart(const Task& task, std::span<const std::size_t> queries, bool are_pure);
  // Made when first needed. Number 0 is for the caller's thread.
  Worker& worker(std::size_t index);

  // All but the times of loading, reading and evaluating.
  Statistics statistics() const;

 private:
  // Runs a job on as many workers as its queue can keep busy, up to `most_workers`.
  void share(WorkQueue& queue, std::size_t pairs,
             const std::function<void(std::size_t worker, std::size_t workers)>& job,
             std::size_t most_workers = SIZE_MAX);

  void judge_patterns();

  const wam::Database& database_;
  wam::MachineOptions machine_options_;
  bool has_fitted_machines_ = false;
  std::uint64_t most_inferences_ = 0;
  cfjit::CompilerOptions compiler_options_;
  bool memoises_rules_;
  cfjit::CallPatterns patterns_;
  std::uint64_t database_version_ = 0;
  Cancellation& cancellation_;
  Progress* progress_ = nullptr;
  std::shared_ptr<cfjit::CodeCache> code_;
  unsigned cores_ = available_cores();
  std::vector<std::unique_ptr<Worker>> workers_;
  ThreadPool threads_;
  Statistics::Goals goals_;
};

}  // namespace hotpack::runtime
