#include "runtime/read/loader/prover.hpp"

#include <absl/cleanup/cleanup.h>

#include "hotpack/error.hpp"
#include "runtime/base/machines/lower_options.hpp"
#include "runtime/base/machines/machine_figures.hpp"
#include "runtime/base/machines/reasons.hpp"
#include "wam/emulator/emulator.hpp"
#include "wam/engine/errors.hpp"
#include "wam/engine/fixed_code.hpp"
#include "wam/local/local_state.hpp"

namespace hotpack::runtime {

gc::Cell most_general_goal(wam::Arena& arena, gc::Cell functor) {
  std::vector<gc::Cell> arguments(functor.arity());
  for (std::size_t number = 0; number < arguments.size(); ++number)
    arguments[number] = gc::Cell::slot(number);
  return wam::make_term(arena, functor.name(), arguments);
}

void Prover::configure(const wam::MachineOptions& options, Mode mode,
                       std::shared_ptr<cfjit::CodeCache> code) {
  rules_.reset();
  mode_ = mode;
  code_ = std::move(code);
  options_ = options;
  cancellation_.watch(options_.limits);
  machine_.reset();
}

Proof Prover::prove(wam::StoredTerm goal, gc::Cell module) {
  wam::Arena arena;
  return attempt({wam::make_term(arena, wam::atoms::kColon, {module, goal.root}), goal.variables}, nullptr,
                 nullptr);
}

Proof Prover::solve(wam::StoredTerm goal, wam::Arena& arena, wam::StoredTerm& solved) {
  return attempt(goal, &arena, &solved);
}

wam::Outcome Prover::run(wam::StoredTerm goal, wam::Arena* arena, wam::StoredTerm* solved) {
  wam::Machine& machine = *machine_;
  wam::Stacks& stacks = machine.stacks;
  if (database_.is_suspended()) {
    machine.follow_database();
  } else {
    machine.start_example(wam::atoms::kNil, wam::kNoModel);
  }
  // Above it the goal is on its own, whatever is suspended below.
  wam::Choice* const barrier = stacks.push_choice(wam::fixed::kLeaveFailing);
  const absl::Cleanup unwind = [&, bags = machine.bags.size()] {
    machine.abandon_from(barrier);
    stacks.choice = barrier;
    machine.watchers.drop_cleanup();
    stacks.unwind(barrier);
    machine.bags.resize(bags);
  };
  stacks.assign(machine.watchers.limits(), wam::atoms::kNil);
  const gc::Root term(machine.heap, machine.build(goal));
  wam::Outcome outcome =
      wam::run_body(machine, wam::make_term(machine.heap, wam::atoms::kCall, {term.get()}));
  if (outcome == wam::Outcome::Success) outcome = wam::cut_and_clean_up(machine, barrier);
  const auto keep_solution = [&] {
    wam::Arena passing;
    std::size_t cells = 0;
    *solved = machine.store(term.get(), passing, cells);
    solved->root = database_.adopt(*arena, solved->root);
  };
  return outcome == wam::Outcome::Success && solved != nullptr && !machine.guard(keep_solution)
             ? wam::Outcome::Stopped
             : outcome;
}

// Keeps what a goal has left on the heap and in the buffers of files.
wam::Outcome Prover::finish_run(wam::Outcome outcome) {
  wam::Machine& machine = *machine_;
  if (database_.is_suspended()) return outcome;
  if (outcome != wam::Outcome::Stopped && machine.watchers.globals() != wam::atoms::kNil &&
      run({database_.atoms().intern("$save_globals")}, nullptr, nullptr) == wam::Outcome::Stopped)
    outcome = wam::Outcome::Stopped;
  // Those of a goal that was stopped are saved with the next.
  if (outcome != wam::Outcome::Stopped) machine.watchers.globals() = wam::atoms::kNil;
  if (machine.flush_files(wam::Outcome::Success) == wam::Outcome::Stopped)
    throw Error(reason_for_stop(machine));
  return outcome;
}

void Prover::obey(wam::StoredTerm directive) {
  wam::Machine& machine = *machine_;
  wam::Arena arena;
  directive.root = database_.adopt(arena, directive.root);
  database_.suspend();
  const absl::Cleanup resume = [&] { database_.resume(); };
  std::optional<std::string> error;
  std::optional<std::string> missing;
  try {
    try {
      machine.local().commit_settings(database_);
      obey_(directive);
    } catch (const wam::SourceError& fault) {
      error = fault.what();
    } catch (const NoSuchFile& file) {
      missing = file.what();
    } catch (const wam::ClauseError& fault) {
      error = fault.what();
    }
    database_.prepare();
    machine.local().retire_viewed();
    machine.follow_database();
  } catch (const Halted& halted) {
    throw wam::Interrupt{wam::StopCause::Halt, halted.exit_status()};
  } catch (...) {
    failure_ = std::current_exception();
    throw wam::Interrupt{wam::StopCause::Cancelled};
  }
  if (missing) wam::existence_error(machine, "source_sink", machine.make_atom(*missing));
  if (!error) return;
  const gc::Cell formal =
      wam::make_term(machine.heap, machine.atoms.intern("load_error"), {machine.make_atom(*error)});
  throw wam::Thrown{wam::make_term(machine.heap, wam::atoms::kError, {formal, machine.heap.new_variable()})};
}

bool Prover::has_changed(gc::Cell functor) const {
  return machine_ && machine_->local_if_any() != nullptr &&
         machine_->local_if_any()->find_changed(functor) != nullptr;
}

std::int64_t Prover::change_count() const {
  return machine_ && machine_->local_if_any() != nullptr ? machine_->local_if_any()->generation : 0;
}

void Prover::drop_clauses(gc::Cell functor) {
  if (!has_changed(functor)) return database_.drop_clauses(functor);
  wam::Arena arena;
  prove({wam::make_term(arena, database_.atoms().intern("retractall"), {most_general_goal(arena, functor)}),
         functor.arity()});
}

bool Prover::add_to_changed(wam::StoredTerm clause) {
  const gc::Cell head = wam::split_clause(clause.root).head;
  if (!head.is_callable() || !has_changed(wam::functor_of(head))) return false;
  wam::Arena arena;
  const Proof proof =
      prove({wam::make_term(arena, database_.atoms().intern("assertz"), {clause.root}), clause.variables});
  if (proof.result != Proof::Result::Succeeded) throw wam::ClauseError(proof.reason);
  return true;
}

Proof Prover::attempt(wam::StoredTerm goal, wam::Arena* arena, wam::StoredTerm* solved) {
  before_goal_();
  database_.expect_goals_in(goal.root);
  database_.prepare();
  if (!machine_) {
    // Unless it is the whole program, it leaves room for the data and the workers.
    constexpr std::size_t kSharesWhileLoading = 4;
    machine_ = std::make_unique<wam::Machine>(
        database_, within_address_space(options_, options_.access.console ? 1 : kSharesWhileLoading));
    machine_->loader = this;
    if (mode_ >= Mode::Native) rules_.emplace(*machine_, *code_, mode_ == Mode::Native);
  }
  wam::Machine& machine = *machine_;
  const wam::Outcome outcome = finish_run(run(goal, arena, solved));
  if (failure_) {
    uncommitted_ = true;
    commit();
    std::rethrow_exception(std::exchange(failure_, nullptr));
  }
  const wam::LocalState* const local = machine.local_if_any();
  uncommitted_ = local != nullptr;
  // The reader must see new operators at once.
  if (uncommitted_) machine.local().commit_settings(database_);
  if (outcome != wam::Outcome::Stopped)
    return {outcome == wam::Outcome::Success ? Proof::Result::Succeeded : Proof::Result::Failed};
  if (machine.stop().cause == wam::StopCause::Cancelled) {
    commit();
    throw Cancelled();
  }
  if (machine.stop().cause == wam::StopCause::Halt)
    return {Proof::Result::Halted, "halt", machine.stop().exit_status};
  return {Proof::Result::Stopped, reason_for_stop(machine)};
}

void Prover::check_native_code() const {
  if (mode_ == Mode::Native) check_backend(*code_);
}

void Prover::add_figures_to(Statistics& total) const {
  if (machine_) add_figures(*machine_, total);
  if (rules_) total.code.native_bytes += rules_->code_bytes();
}

void Prover::commit_changes() {
  uncommitted_ = false;
  machine_->local().commit(database_);
  database_.free_retired();
}

}  // namespace hotpack::runtime
