// One machine, and the ways it answers queries: many as a pack, or one alone.
#pragma once

#include "cfjit/native/rule_tier.hpp"
#include "cfjit/run/growing_pack.hpp"
#include "cfjit/run/solo_query.hpp"
#include "runtime/cover/memo/call_memo.hpp"
#include "runtime/cover/workers/answers.hpp"
#include "runtime/cover/workers/loop_check.hpp"

namespace hotpack::runtime {

class Worker final : private wam::ValueHost {
 public:
  Worker(const wam::Database& database, const wam::MachineOptions& options,
         const cfjit::CompilerOptions& compiler_options, cfjit::CodeCache& cache, std::size_t number = 0);

  std::unique_ptr<cfjit::GrowingPack> make_pack(const cfjit::GrowingPlan& plan);
  // The pack's queries are the task's, from `first_query` on. Returns false if a memoised call was refused,
  // and the answers are of no use.
  bool run_pack(cfjit::GrowingPack& pack, const Task& task, std::size_t chunk, std::size_t first_query = 0);

  std::unique_ptr<cfjit::Pack> make_fold(const cfjit::PackPlan& plan, const cfjit::CompilerOptions& options);
  // Returns false if it has stopped.
  bool run_fold(cfjit::Pack& fold, const Example& key, const wam::Folding& folding, bool is_trial);

  // On all the task's examples. Returns the number of goals.
  std::size_t run_unpacked(const Task& task, std::size_t query);

  // For a query that was set apart. A program is compiled classically in every mode, as the background is.
  // Any other is meta-called, since it may change what compiled code would have relied on.
  void run_apart(const Task& task, std::size_t query, bool is_pure);
  // For a task of one pure query and one chunk. Returns false, and leaves no answer, unless a few inferences
  // decide all.
  bool try_meta_call(const Task& task);

  std::unique_ptr<cfjit::SoloQuery> make_solo(const cfjit::Query& query);
  void run_solo(cfjit::SoloQuery& solo, const Task& task, std::size_t query);

  // Lowers the budget of the runs to come. 0 restores it.
  void limit_inferences(std::uint64_t most) {
    most_inferences_ = most != 0 && most < INT64_MAX ? static_cast<std::int64_t>(most) : INT64_MAX;
  }

  wam::Machine& machine() { return machine_; }
  const wam::Machine& machine() const { return machine_; }
  CallMemo& memo() { return memo_; }
  const cfjit::CompileStatistics& compiled() const { return compiled_; }
  std::uint64_t native_bytes() const { return compiled_.native_bytes + (rules_ ? rules_->code_bytes() : 0); }

 private:
  // The examples of a chunk on which a pack stopped: for lack of inferences or time, or for another reason.
  struct Stops {
    Word ran_out = 0;
    Word other = 0;
    bool was_refused = false;
  };

  void keep_value(std::size_t query, Cell value) override;
  const Cell* recall(std::size_t call, std::span<const Cell> inputs, std::size_t outputs) override;

  void start(const Example& example);
  void start(const Example& example, std::size_t chunk, Word bit);
  // Takes the task's values for as long as its result lives.
  auto host(const Task& task);
  // On the example that has just been started.
  wam::Outcome run_program(const wam::Predicate& entry, LoopCheck& loops);
  wam::Outcome run_program_for_value(const wam::Predicate& entry, std::size_t query);
  Stops run_together(cfjit::GrowingPack& pack, const Task& task, std::size_t chunk, Word wanted);
  // Runs `attempt` on the examples of a chunk that are in `wanted`, and keeps its outcomes.
  // Both return whether the query ran out of inferences or time on any.
  template <typename Attempt>
  bool decide(const Task& task, std::size_t query, std::size_t chunk, Word wanted, Attempt attempt);
  bool retry_alone(const Task& task, std::size_t query, std::size_t chunk, Word wanted);

  wam::Machine machine_;
  cfjit::CompilerOptions compiler_options_;
  cfjit::WorkerCode code_;
  // Empty if the scheme is never native.
  std::optional<cfjit::RuleTier> rules_;
  CallMemo memo_;
  cfjit::CompileStatistics compiled_;
  std::int64_t most_inferences_ = INT64_MAX;
  std::size_t number_;
  // Of the run under way, if the machine has this for its host.
  ValueSink* values_ = nullptr;
  std::size_t place_ = 0;
};

// Whether a query outside a pack runs as an ordinary clause body. If not, it is a pack of one,
// since only packs have table scans and native code.
bool runs_as_clause(const cfjit::CompilerOptions& compiler_options);

}  // namespace hotpack::runtime
