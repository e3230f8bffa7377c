#include "runtime/cover/workers/worker_pool.hpp"

#include "gc/address_space.hpp"
#include "runtime/base/machines/machine_figures.hpp"

namespace hotpack::runtime {
namespace {

// With fewer query-example pairs than this, waking a thread takes longer than the work.
constexpr std::size_t kPairsWorthSharing = 4096;
// A pack this large will have hot branches, and keep every worker busy.
constexpr std::size_t kManyExamples = 10'000;
constexpr std::size_t kPairsWorthLlvm = 1'000'000;

double seconds(std::chrono::nanoseconds time) { return std::chrono::duration<double>(time).count(); }

}  // namespace

WorkerPool::WorkerPool(const wam::Database& database, const Options& options, Cancellation& cancellation,
                       Setup setup)
    : database_(database),
      machine_options_(setup.machine.value_or(machine_options_for(options))),
      compiler_options_(compiler_options_for(options)),
      // A second machine for each worker would not fit a limited address space.
      memoises_rules_(options.optimizations.answer_reuse && compiler_options_.is_lazy() &&
                      !gc::address_space_left()),
      cancellation_(cancellation),
      code_(std::move(setup.code)),
      workers_(workers_that_fit(options.threads != 0 ? options.threads : cores_)) {
  cancellation.watch(machine_options_.limits);
}

std::unique_ptr<CompiledBatch> WorkerPool::make_kept_batch() const {
  if (compiler_options_.scheme <= cfjit::Scheme::Classical) return nullptr;
  return std::make_unique<CompiledBatch>(database_, compiler_options_, workers_.size());
}

void WorkerPool::expect_much_work() {
  if (compiler_options_.scheme >= cfjit::Scheme::Native && cores_ > 1) code_->expect_much_work();
}

bool WorkerPool::leaves_time_to_read(std::size_t examples) const {
  // Another thread takes a stack, and an arena of the allocator.
  if (cores_ == 1 || gc::address_space_left()) return false;
  return workers_.size() < cores_ || examples < kManyExamples;
}

void WorkerPool::start_batch(Progress* progress) {
  progress_ = progress;
  // Not before the first query, so that the data has had its share.
  if (!std::exchange(has_fitted_machines_, true))
    machine_options_ = within_address_space(machine_options_, workers_.size());
}

std::set<std::string> WorkerPool::finish_batch() {
  cancellation_.check();
  if (compiler_options_.waits_for_llvm()) check_backend(*code_);
  std::set<std::string> undefined;
  for (const std::unique_ptr<Worker>& worker : workers_) {
    if (!worker) continue;
    for (std::string& name : worker->machine().take_undefined()) undefined.insert(std::move(name));
    for (std::string& name : worker->memo().take_undefined()) undefined.insert(std::move(name));
  }
  return undefined;
}

Worker& WorkerPool::worker(std::size_t index) {
  if (!workers_[index])
    workers_[index] = std::make_unique<Worker>(database_, machine_options_, compiler_options_, *code_, index);
  workers_[index]->machine().make_room();
  workers_[index]->limit_inferences(most_inferences_);
  return *workers_[index];
}

void WorkerPool::share(WorkQueue& queue, std::size_t pairs,
                       const std::function<void(std::size_t, std::size_t)>& job, std::size_t most_workers) {
  const std::size_t count =
      pairs < kPairsWorthSharing ? 1 : std::min({workers_.size(), queue.count(), most_workers});
  code_->set_cores_busy(count >= cores_);
  std::exception_ptr first_failure;
  std::atomic_flag has_failed;
  threads_.run(
      count,
      [&](std::size_t number) {
        try {
          job(number, count);
        } catch (...) {
          if (!has_failed.test_and_set()) first_failure = std::current_exception();
          // The others may be in the middle of a query without end.
          queue.abandon();
          cancellation_.request();
        }
      },
      [this] { cancellation_.poll(); });
  code_->set_cores_busy(false);
  if (first_failure) {
    cancellation_.clear();
    std::rethrow_exception(first_failure);
  }
  // A query that was cancelled looks undecided, and that must not be taken for its answer.
  cancellation_.check();
}

void WorkerPool::for_each_piece(std::size_t count, std::size_t work,
                                const std::function<void(std::size_t, std::size_t)>& job,
                                bool reports_progress) {
  WorkQueue queue(count, reports_progress ? progress_ : nullptr);
  share(queue, work, [&](std::size_t index, std::size_t /*workers*/) {
    while (const std::optional<std::size_t> piece = queue.take(index)) job(*piece, index);
  });
}

void WorkerPool::for_each(std::size_t count, const wam::LoopBody& job) {
  for_each_piece(
      count, kPairsWorthSharing, [&](std::size_t piece, std::size_t /*worker*/) { job(piece); }, false);
}

void WorkerPool::run_packed(const Task& task) {
  if (std::exchange(database_version_, database_.version()) != database_.version()) forget_rules();
  cfjit::CompilerOptions options = compiler_options_;
  // A memoised call need not give Prolog's first solution first.
  if (memoises_rules_ && task.values == nullptr) options.memoised = &patterns_;
  for (;; task.answers.undecided.clear()) {
    CompiledBatch batch(database_, options, workers_.size());
    if (run_packed(task, batch)) break;
  }
  judge_patterns();
  if (task.answers.undecided.empty()) patterns_.readmit_costly();
}

void WorkerPool::judge_patterns() {
  CallMemo::Uses uses;
  for (const std::unique_ptr<Worker>& worker : workers_) {
    if (worker) worker->memo().take_uses(uses);
  }
  for (const auto& [number, use] : uses) patterns_.judge(number, use);
}

void WorkerPool::forget_rules() {
  for (const std::unique_ptr<Worker>& worker : workers_) {
    if (worker) worker->memo().clear();
  }
  patterns_.clear();
}

bool WorkerPool::run_packed(const Task& task, CompiledBatch& batch) {
  const std::size_t examples = task.answers.examples->size();
  // LLVM then loads while the indexes are built.
  if (compiler_options_.scheme == cfjit::Scheme::Auto && examples >= kManyExamples &&
      examples * task.queries.size() >= kPairsWorthLlvm)
    code_->expect_much_work();
  const wam::ParallelFor threads = std::bind_front(&WorkerPool::for_each, this);
  const std::size_t goals = batch.plan.grow(task.queries, &threads);
  WorkQueue chunks(task.answers.chunks, progress_);
  std::atomic<bool> was_refused = false;
  share(chunks, examples * task.queries.size(), [&](std::size_t index, std::size_t workers) {
    std::optional<std::size_t> chunk = chunks.take(index);
    if (!chunk) return;
    Worker& worker = this->worker(index);
    auto& [pack, goals_compiled] = batch.workers[index];
    const std::uint64_t compiled_before = worker.compiled().goals;
    if (!pack) pack = worker.make_pack(batch.plan);
    pack->catch_up();
    for (; chunk; chunk = chunks.take(index)) {
      pack->expect_examples((chunks.count() - *chunk) * Answers::kChunk / workers);
      if (worker.run_pack(*pack, task, *chunk)) continue;
      was_refused = true;
      chunks.abandon();
    }
    goals_compiled += worker.compiled().goals - compiled_before;
  });
  if (was_refused) return false;
  goals_.total += goals;
  std::uint64_t most = 0;
  for (const CompiledBatch::OnWorker& worker : batch.workers) most = std::max(most, worker.goals_compiled);
  goals_.compiled += most - std::exchange(batch.goals_compiled, most);
  return true;
}

void WorkerPool::run_unpacked(const Task& task) {
  std::mutex mutex;
  WorkQueue queries(task.queries.size(), progress_);
  share(queries, task.answers.examples->size() * queries.count(),
        [&](std::size_t index, std::size_t /*workers*/) {
          Worker& worker = this->worker(index);
          const std::uint64_t compiled_before = worker.compiled().goals;
          std::size_t goals = 0;
          while (const std::optional<std::size_t> query = queries.take(index))
            goals += worker.run_unpacked(task, *query);
          const std::scoped_lock lock(mutex);
          goals_.total += goals;
          goals_.compiled += worker.compiled().goals - compiled_before;
        });
}

void WorkerPool::run_apart(const Task& task, std::span<const std::size_t> queries, bool are_pure) {
  if (queries.empty()) return;
  if (std::ranges::any_of(queries, [&](std::size_t query) { return !task.queries[query].program.empty(); }))
    LoopCheck::prepare(database_);
  WorkQueue places(queries.size(), progress_);
  const auto job = [&](std::size_t index, std::size_t /*workers*/) {
    while (const std::optional<std::size_t> at = places.take(index))
      worker(index).run_apart(task, queries[*at], are_pure);
  };
  share(places, task.answers.examples->size() * queries.size(), job, are_pure ? SIZE_MAX : 1);
}

Statistics WorkerPool::statistics() const {
  Statistics total;
  total.goals = goals_;
  const cfjit::CodeCache::Statistics code = code_->statistics();
  total.native.shapes = code.compilations;
  total.native.cache_hits = code.disk_hits;
  total.native.rules = code.native_rules;
  total.refusals = code.refusals;
  total.seconds.llvm = seconds(code.time);
  for (const std::unique_ptr<Worker>& worker : workers_) {
    if (!worker) continue;
    const cfjit::CompileStatistics& compiled = worker->compiled();
    total.seconds.compile += seconds(std::chrono::nanoseconds(compiled.nanoseconds));
    total.code.bytecode_bytes += compiled.bytecode_words * sizeof(Word);
    total.code.native_bytes += worker->native_bytes();
    total.native.units += compiled.native_units;
    total.native.fallbacks += compiled.native_fallbacks;
    add_figures(worker->machine(), total);
    worker->memo().add_figures(total);
  }
  return total;
}

}  // namespace hotpack::runtime
