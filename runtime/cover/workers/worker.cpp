#include "runtime/cover/workers/worker.hpp"

#include <absl/cleanup/cleanup.h>

#include "runtime/base/machines/reasons.hpp"
#include "wam/emulator/emulator.hpp"
#include "wam/program/program.hpp"

namespace hotpack::runtime {
namespace {

bool has_run_out(const wam::Machine& machine) {
  return machine.stop().cause == wam::StopCause::Inferences ||
         machine.stop().cause == wam::StopCause::Timeout;
}

// Tables that were filled before a change must not answer after it, nor the reverse.
template <typename Attempt>
wam::Outcome with_own_tables(wam::Machine& machine, const Attempt& attempt) {
  machine.forget_tables();
  wam::Outcome outcome = attempt();
  if (outcome == wam::Outcome::Success) outcome = wam::cut_and_clean_up(machine, machine.stacks.bottom());
  machine.stacks.reset();
  machine.forget_tables();
  return machine.flush_files(outcome);
}

}  // namespace

bool runs_as_clause(const cfjit::CompilerOptions& compiler_options) {
  if (compiler_options.scheme <= cfjit::Scheme::Classical) return true;
  if (compiler_options.scheme == cfjit::Scheme::Native) return false;
  return compiler_options.granularity != cfjit::Granularity::Disjunction ||
         (!compiler_options.table_instructions && !compiler_options.single_tries);
}

Worker::Worker(const wam::Database& database, const wam::MachineOptions& options,
               const cfjit::CompilerOptions& compiler_options, cfjit::CodeCache& cache, std::size_t number)
    : machine_(database, options),
      compiler_options_(compiler_options),
      code_(machine_, cache, compiler_options.waits_for_llvm()),
      memo_(machine_, compiler_options, cache),
      number_(number) {
  if (compiler_options.may_be_native()) rules_.emplace(machine_, cache, compiler_options.waits_for_llvm());
}

std::unique_ptr<cfjit::GrowingPack> Worker::make_pack(const cfjit::GrowingPlan& plan) {
  return std::make_unique<cfjit::GrowingPack>(machine_, plan, &code_, compiled_);
}

std::unique_ptr<cfjit::SoloQuery> Worker::make_solo(const cfjit::Query& query) {
  return std::make_unique<cfjit::SoloQuery>(machine_, query, compiler_options_, compiled_);
}

void Worker::start(const Example& example) {
  if (machine_.is_cancelled()) [[unlikely]]
    throw Cancelled();
  machine_.start_example(example.term, example.model);
  if (most_inferences_ != INT64_MAX) [[unlikely]]
    machine_.start_with_at_most(most_inferences_);
}

void Worker::start(const Example& example, std::size_t chunk, Word bit) {
  place_ = (chunk * Answers::kChunk) + static_cast<std::size_t>(std::countr_zero(bit));
  start(example);
}

auto Worker::host(const Task& task) {
  values_ = task.values;
  machine_.value_host = values_ != nullptr ? this : nullptr;
  return absl::Cleanup([this] { machine_.value_host = nullptr; });
}

void Worker::keep_value(std::size_t query, Cell value) { values_->keep(machine_, place_, query, value); }

const Cell* Worker::recall(std::size_t call, std::span<const Cell> inputs, std::size_t outputs) {
  return values_->recall(number_, place_, call, inputs, outputs);
}

std::unique_ptr<cfjit::Pack> Worker::make_fold(const cfjit::PackPlan& plan,
                                               const cfjit::CompilerOptions& options) {
  return std::make_unique<cfjit::Pack>(machine_, plan, options, options.may_be_native() ? &code_ : nullptr,
                                       compiled_);
}

bool Worker::run_fold(cfjit::Pack& fold, const Example& key, const wam::Folding& folding, bool is_trial) {
  const absl::Cleanup finish = [this] {
    machine_.folding = {};
    machine_.set_trial(false);
    machine_.reset();
  };
  machine_.folding = folding;
  machine_.set_trial(is_trial);
  start(key);
  return fold.run(1);
}

Worker::Stops Worker::run_together(cfjit::GrowingPack& pack, const Task& task, std::size_t chunk,
                                   Word wanted) {
  Stops stops;
  const auto hosting = host(task);
  Word bit = 1;
  for (const ExampleNumber number : task.answers.examples_of(chunk)) {
    if ((wanted & bit) != 0) {
      memo_.start_example(most_inferences_);
      start(task.example(number), chunk, bit);
      const bool has_stopped = !pack.run(bit);
      if (has_stopped) (has_run_out(machine_) ? stops.ran_out : stops.other) |= bit;
      machine_.reset();
      if (has_stopped && memo_.take_refusal()) return {.was_refused = true};
    }
    bit <<= 1;
  }
  return stops;
}

// Where the pack errs or runs out, the queries still open go alone. So it gets only a trial budget, or a
// runaway query would be paid for twice.
bool Worker::run_pack(cfjit::GrowingPack& pack, const Task& task, std::size_t chunk,
                      std::size_t first_query) {
  machine_.poll();
  const bool is_short = machine_.set_trial(true);
  Stops stops = run_together(pack, task, chunk, ~Word{0});
  for (std::size_t query = 0; query < pack.query_count(); ++query)
    task.answers.word(first_query + query, chunk) = pack.covered(query);
  const auto retry_open = [&](Word wanted) {
    bool ran_out = false;
    for (std::size_t query = 0; query < pack.query_count(); ++query) {
      task.answers.word(first_query + query, chunk) |= pack.covered(query);
      if (const Word open = wanted & ~pack.covered(query))
        ran_out |= retry_alone(task, first_query + query, chunk, open);
    }
    return ran_out;
  };
  if (is_short && stops.ran_out != 0) {
    const Word first = stops.ran_out & -stops.ran_out;
    stops.ran_out ^= first;
    if (!retry_open(first)) {
      // No query runs away. The pack is just large, and gets a whole budget on the other examples.
      machine_.set_trial(false);
      const Stops again = run_together(pack, task, chunk, stops.ran_out);
      stops = {again.ran_out, stops.other | again.other, again.was_refused};
      retry_open(0);
    }
  }
  if ((stops.ran_out | stops.other) != 0) retry_open(stops.ran_out | stops.other);
  machine_.set_trial(false);
  pack.clear_covered();
  return !stops.was_refused;
}

template <typename Attempt>
bool Worker::decide(const Task& task, std::size_t query, std::size_t chunk, Word wanted, Attempt attempt) {
  machine_.poll();
  machine_.set_trial(query < task.parts);
  const auto hosting = host(task);
  bool ran_out = false;
  Word bit = 1;
  for (const ExampleNumber number : task.answers.examples_of(chunk)) {
    if ((wanted & bit) != 0) {
      start(task.example(number), chunk, bit);
      const wam::Outcome outcome = attempt(bit);
      if (outcome == wam::Outcome::Success) task.answers.word(query, chunk) |= bit;
      if (outcome == wam::Outcome::Stopped) {
        task.answers.add_undecided(query, number, cause_of_stop(machine_), reason_for_stop(machine_));
        ran_out |= has_run_out(machine_);
      }
      machine_.reset();
    }
    bit <<= 1;
  }
  return ran_out;
}

bool Worker::retry_alone(const Task& task, std::size_t query, std::size_t chunk, Word wanted) {
  // A scan pays for rows that it may never look at, so here every goal is an ordinary call.
  cfjit::CompilerOptions exact = compiler_options_;
  exact.scheme = std::min(exact.scheme, cfjit::Scheme::Lazy);
  exact.table_instructions = false;
  cfjit::Query closed = task.queries[query];
  closed.open = false;
  const cfjit::PackPlan plan = cfjit::plan_pack({&closed, 1}, machine_.database, exact);
  cfjit::CompileStatistics uncounted;
  cfjit::Pack pack(machine_, plan, exact, nullptr, uncounted);
  return decide(task, query, chunk, wanted, [&](Word bit) {
    if (!pack.run(bit)) return wam::Outcome::Stopped;
    return (pack.covered(0) & bit) != 0 ? wam::Outcome::Success : wam::Outcome::Failure;
  });
}

void Worker::run_solo(cfjit::SoloQuery& solo, const Task& task, std::size_t query) {
  for (std::size_t chunk = 0; chunk < task.answers.chunks; ++chunk) {
    decide(task, query, chunk, ~Word{0}, [&](Word /*bit*/) { return solo.run(); });
  }
}

void Worker::run_apart(const Task& task, std::size_t query, bool is_pure) {
  const auto decide_all = [&](const auto& attempt) {
    std::size_t missing = task.enough != 0 ? task.enough : SIZE_MAX;
    for (std::size_t chunk = 0; chunk < task.answers.chunks && missing > 0; ++chunk) {
      decide(task, query, chunk, ~Word{0}, [&](Word /*bit*/) {
        if (missing == 0) return wam::Outcome::Failure;
        const wam::Outcome outcome = is_pure ? attempt() : with_own_tables(machine_, attempt);
        missing -= outcome == wam::Outcome::Success ? 1 : 0;
        return outcome;
      });
    }
  };
  if (task.queries[query].program.empty()) {
    cfjit::SoloQuery solo(machine_, task.queries[query], {.scheme = cfjit::Scheme::Meta}, compiled_);
    return decide_all([&] { return solo.run(); });
  }
  const wam::Program program(machine_.database, task.queries[query].program, compiler_options_.unfolding);
  const wam::Predicate& entry = *program.find(program.entry());
  const absl::Cleanup restore = [&] { machine_.set_program(nullptr); };
  machine_.set_program(&program);
  if (task.values != nullptr) return decide_all([&] { return run_program_for_value(entry, query); });
  LoopCheck loops(machine_, task.queries[query].program, is_pure && compiler_options_.is_lazy());
  decide_all([&] {
    const bool enters =
        machine_.example.is_callable() && wam::functor_of(machine_.example) == program.entry();
    return enters ? run_program(entry, loops) : wam::Outcome::Failure;
  });
}

wam::Outcome Worker::run_program(const wam::Predicate& entry, LoopCheck& loops) {
  const Example example{machine_.example, static_cast<std::uint32_t>(machine_.model.as_int())};
  const auto start_again = [&] {
    machine_.reset();
    start(example);
  };
  if (loops.is_worth_trying()) {
    machine_.start_with_at_most(LoopCheck::kInferences);
    const wam::Outcome outcome = wam::run_predicate(machine_, entry, example.term.arguments());
    if (outcome != wam::Outcome::Stopped || machine_.stop().cause != wam::StopCause::Inferences)
      return outcome;
    start_again();
    if (loops.finds_loop()) {
      machine_.defer_stop(wam::StopCause::Inferences);
      return wam::Outcome::Stopped;
    }
    start_again();
  }
  return wam::run_predicate(machine_, entry, example.term.arguments());
}

wam::Outcome Worker::run_program_for_value(const wam::Predicate& entry, std::size_t query) {
  const gc::Root value(machine_.heap, cfjit::make_variables(machine_.heap, 1));
  const wam::Outcome outcome =
      wam::run_predicate(machine_, entry, std::array{machine_.example, value.get().argument(0)});
  const auto keep = [&] { keep_value(query, gc::deref(value.get().argument(0))); };
  return outcome != wam::Outcome::Success || machine_.guard(keep) ? outcome : wam::Outcome::Stopped;
}

bool Worker::try_meta_call(const Task& task) {
  // About what planning and compiling a pack of one would cost.
  constexpr std::int64_t kInferencesOfTrial = 1000;
  cfjit::SoloQuery solo(machine_, task.queries.front(), {.scheme = cfjit::Scheme::Meta}, compiled_);
  std::int64_t left = kInferencesOfTrial;
  Word covered = 0;
  Word bit = 1;
  for (const ExampleNumber number : task.answers.examples_of(0)) {
    start(task.example(number));
    machine_.start_with_at_most(left);
    const wam::Outcome outcome = solo.run();
    left -= machine_.inferences();
    machine_.reset();
    if (outcome == wam::Outcome::Stopped || left <= 0) return false;
    covered |= outcome == wam::Outcome::Success ? bit : 0;
    bit <<= 1;
    if (task.enough != 0 && std::cmp_equal(std::popcount(covered), task.enough)) break;
  }
  task.answers.word(0, 0) = covered;
  return true;
}

std::size_t Worker::run_unpacked(const Task& task, std::size_t query) {
  if (runs_as_clause(compiler_options_)) {
    run_solo(*make_solo(task.queries[query]), task, query);
    return wam::summarise_body(task.queries[query].body).goals;
  }
  cfjit::GrowingPlan plan(machine_.database, compiler_options_);
  const std::size_t goals = plan.grow(task.queries.subspan(query, 1));
  const std::unique_ptr<cfjit::GrowingPack> pack = make_pack(plan);
  pack->expect_examples(task.answers.examples->size());
  for (std::size_t chunk = 0; chunk < task.answers.chunks; ++chunk) run_pack(*pack, task, chunk, query);
  return goals;
}

}  // namespace hotpack::runtime
