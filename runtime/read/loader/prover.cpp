#include "runtime/read/loader/prover.hpp"

#include "runtime/base/machines/lower_options.hpp"
#include "runtime/base/machines/machine_figures.hpp"
#include "runtime/base/machines/reasons.hpp"
#include "wam/emulator/emulator.hpp"
#include "wam/local/local_state.hpp"

namespace hotpack::runtime {

void Prover::configure(const wam::MachineOptions& options, Mode mode,
                       std::shared_ptr<cfjit::CodeCache> code) {
  rules_.reset();
  mode_ = mode;
  code_ = std::move(code);
  options_ = options;
  options_.undefined_fails = false;
  cancellation_.watch(options_.limits);
  machine_.reset();
}

Proof Prover::prove(wam::StoredTerm goal) { return attempt(goal, nullptr, nullptr); }

Proof Prover::solve(wam::StoredTerm goal, wam::Arena& arena, wam::StoredTerm& solved) {
  return attempt(goal, &arena, &solved);
}

Proof Prover::attempt(wam::StoredTerm goal, wam::Arena* arena, wam::StoredTerm* solved) {
  database_.prepare();
  if (!machine_) {
    // Unless it is the whole program, it leaves room for the data and the workers.
    constexpr std::size_t kSharesWhileLoading = 4;
    machine_ = std::make_unique<wam::Machine>(
        database_, within_address_space(options_, options_.access.console ? 1 : kSharesWhileLoading));
    if (mode_ >= Mode::Native) rules_.emplace(*machine_, *code_, mode_ == Mode::Native);
  }
  wam::Machine& machine = *machine_;
  machine.start_example(wam::atoms::kNil, wam::kNoModel);
  const gc::Root term(machine.heap, machine.build(goal));
  wam::Outcome outcome =
      wam::run_body(machine, wam::make_term(machine.heap, wam::atoms::kCall, {term.get()}));
  const auto keep_solution = [&] {
    wam::Arena passing;
    std::size_t cells = 0;
    *solved = machine.store(term.get(), passing, cells);
    solved->root = database_.adopt(*arena, solved->root);
  };
  if (outcome == wam::Outcome::Success && solved != nullptr && !machine.guard(keep_solution))
    outcome = wam::Outcome::Stopped;
  machine.stacks.reset();
  machine.bags.clear();
  const wam::LocalState* const local = machine.local_if_any();
  uncommitted_ = local != nullptr;
  // The reader must see new operators at once.
  if (uncommitted_ && local->syntax) commit_changes();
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
}

}  // namespace hotpack::runtime
