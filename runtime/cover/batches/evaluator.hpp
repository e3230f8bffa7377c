// Answers batches with one set of options: plans the pack, and shares the work among the workers.
#pragma once

#include "hotpack/statistics.hpp"
#include "runtime/base/machines/cancellation.hpp"
#include "runtime/base/machines/lower_options.hpp"
#include "runtime/base/values/warn.hpp"
#include "runtime/cover/batches/unpackable.hpp"
#include "runtime/cover/reuse/part_cache.hpp"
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

  CompiledBatch(const wam::Database& database, const cfjit::CompilerOptions& settings,
                std::size_t worker_count)
      : plan(database, settings), workers(worker_count) {}

  cfjit::GrowingPlan plan;
  std::vector<OnWorker> workers;
  // By the worker that compiled most.
  std::uint64_t goals_compiled = 0;
};

class Evaluator {
 public:
  // What the public options do not say.
  struct Setup {
    std::shared_ptr<cfjit::CodeCache> code;
    std::optional<wam::MachineOptions> machine = {};
  };

  // Throws Error if the options cannot be met.
  Evaluator(const wam::Database& database, const Options& options, Warn warn, Cancellation& cancellation,
            Setup setup);

  // Null if this mode cannot add to code that exists. It must not outlive the evaluator.
  std::unique_ptr<CompiledBatch> make_kept_batch() const;
  // To be called when an example's number may have come to mean another example.
  void forget_answers() { parts_.clear(); }
  // Loads LLVM meanwhile, if this mode may want it and a core is free.
  void expect_much_work();
  // These throw Cancelled.
  void cover(const Task& task, CompiledBatch* kept = nullptr, Progress* progress = nullptr);
  // See collect_solutions.
  Solutions find_all(wam::StoredTerm request, const Example& example, std::size_t limit);

  // All but the times of loading, reading and evaluating.
  Statistics statistics() const;

 private:
  void cover_afresh(const Task& task);
  void cover_packed(const Task& task, CompiledBatch& batch);
  void cover_unpacked(const Task& task);
  void cover_apart(const Task& task, const Unpackable& apart);
  // Runs a job on as many workers as its pieces can keep busy, up to `most_workers`.
  void share(WorkQueue& pieces, std::size_t pairs,
             const std::function<void(std::size_t worker, std::size_t workers)>& job,
             std::size_t most_workers = SIZE_MAX);
  void fit_machines();
  Worker& worker(std::size_t index);
  void finish_batch();

  const wam::Database& database_;
  wam::MachineOptions machine_options_;
  bool has_fitted_machines_ = false;
  cfjit::CompilerOptions settings_;
  bool packs_;
  bool reuses_answers_;
  Warn warn_;
  Cancellation& cancellation_;
  // Of the batch under way; may be null.
  Progress* progress_ = nullptr;
  wam::Purity purity_{database_};
  PartCache parts_{database_};
  std::shared_ptr<cfjit::CodeCache> code_;
  unsigned cores_ = available_cores();
  // Each is made when first needed.
  std::vector<std::unique_ptr<Worker>> workers_;
  ThreadPool threads_;
  Statistics::Goals goals_;
  std::set<std::string> reported_undefined_;
};

}  // namespace hotpack::runtime
