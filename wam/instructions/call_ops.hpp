// Calls, frames, choice points and cuts.
//
// The instructions are a chain of classes, one for each group, which starts here and ends in wam/steps/. An
// instruction is a member function that takes its own address and returns that of the next; all are inlined
// into the emulator's one loop.
// Failing is jumping to the newest choice point's alternative, which restores the state itself.
#pragma once

#include "wam/engine/fixed_code.hpp"
#include "wam/engine/machine.hpp"
#include "wam/instructions/table_call.hpp"
#include "wam/program/precheck.hpp"

#define HOTPACK_INLINE [[gnu::always_inline]]

namespace hotpack::wam {

using Code = const Word*;

template <typename T>
HOTPACK_INLINE inline T operand(Code pc, std::size_t number) {
  return std::bit_cast<T>(pc[number]);
}

template <Op Instruction>
HOTPACK_INLINE inline Code after(Code pc) {
  constexpr std::size_t kSize = size_in_words(Instruction);
  return pc + kSize;
}

// Loads the predicate from the library and calls it; or else fails, or raises the existence error.
Code call_undefined(Machine& machine, const Predicate& predicate);

class CallOps {
 public:
  explicit CallOps(Machine& running) : machine(running), x(running.registers) {}

  HOTPACK_INLINE Code allocate(Code pc) {
    stacks().push_frame(pc[1], machine.cut_barrier);
    return after<Op::allocate>(pc);
  }
  HOTPACK_INLINE Code deallocate(Code pc) {
    stacks().pop_frame();
    return after<Op::deallocate>(pc);
  }
  HOTPACK_INLINE Code call(Code pc) {
    stacks().continuation = after<Op::call>(pc);
    return execute(pc);
  }
  HOTPACK_INLINE Code call_code(Code pc) {
    stacks().continuation = after<Op::call_code>(pc);
    machine.cut_barrier = stacks().choice;
    return operand<Code>(pc, 1);
  }
  HOTPACK_INLINE Code execute(Code pc) { return invoke(*operand<const Predicate*>(pc, 1)); }
  HOTPACK_INLINE Code execute_table(Code pc) { return call_table(machine, *operand<const Table*>(pc, 1)); }
  HOTPACK_INLINE Code deallex(Code pc) {
    stacks().pop_frame();
    return execute(pc);
  }
  HOTPACK_INLINE Code proceed(Code /*pc*/) { return stacks().continuation; }
  HOTPACK_INLINE static Code jump(Code pc) { return operand<Code>(pc, 1); }
  HOTPACK_INLINE Code fail(Code /*pc*/) { return backtrack(); }

  // Inside a frame the continuation register is free, so a disjunction's choice point uses it to
  // remember the instruction that made it. That tells the collector how many slots are live.
  HOTPACK_INLINE Code trymeorelse(Code pc) {
    return try_else(after<Op::trymeorelse>(pc), operand<Code>(pc, 1));
  }
  HOTPACK_INLINE Code retrymeorelse(Code pc) {
    return retry_else(after<Op::retrymeorelse>(pc), operand<Code>(pc, 1));
  }
  HOTPACK_INLINE Code trustmeorelsefail(Code pc) {
    machine.charge(1);
    stacks().unwind(stacks().choice);
    return after<Op::trustmeorelsefail>(pc);
  }

  HOTPACK_INLINE Code neck_cut(Code pc) {
    stacks().choice = machine.cut_barrier;
    return after<Op::neck_cut>(pc);
  }
  HOTPACK_INLINE Code cut(Code pc) {
    stacks().choice = stacks().frame->cut;
    return after<Op::cut>(pc);
  }
  HOTPACK_INLINE Code get_level(Code pc) {
    slot(pc[1]) = stacks().encode(stacks().choice);
    return after<Op::get_level>(pc);
  }
  HOTPACK_INLINE Code cut_to(Code pc) {
    stacks().choice = stacks().decode(slot(pc[1]));
    return after<Op::cut_to>(pc);
  }
  HOTPACK_INLINE Code commit(Code pc) {
    stacks().choice = stacks().decode(slot(pc[1]))->previous;
    return after<Op::commit>(pc);
  }
  HOTPACK_INLINE Code soft_commit(Code pc) {
    stacks().decode(slot(pc[1]))->alternative = fixed::kDiscard;
    return after<Op::soft_commit>(pc);
  }
  HOTPACK_INLINE Code clear_slot(Code pc) {
    slot(pc[1]) = atoms::kNil;
    return after<Op::clear_slot>(pc);
  }

  HOTPACK_INLINE static Code precheck(Code pc) { return after<Op::precheck>(pc); }
  HOTPACK_INLINE Code retry_clause(Code /*pc*/) {
    machine.charge(1);
    stacks().restore();
    Choice& choice = *stacks().choice;
    copy_cells({choice.saved(), choice.saved_count}, x);
    const auto* const chain = static_cast<Chain>(choice.next);
    machine.cut_barrier = choice.previous;
    choice.next = static_cast<const void*>(chain + 1);
    if (chain[1] == nullptr) stacks().pop_choice();
    return chain[0];
  }
  HOTPACK_INLINE Code retry_table(Code /*pc*/) { return retry_table_call(machine); }
  HOTPACK_INLINE Code discard_choice(Code /*pc*/) {
    stacks().pop_choice();
    return backtrack();
  }

  HOTPACK_INLINE Code run_native(Code pc) {
    machine.enter_native_tier();
    const Code next = machine.run_native(pc);
    machine.leave_native_tier();
    if (next != fixed::kLeaveStopped) machine.charge(0);
    return next;
  }
  HOTPACK_INLINE Code call_predicate(Code /*pc*/) { return enter(*machine.callee); }
  HOTPACK_INLINE Code run_clauses(Code /*pc*/) { return enter_clauses(*machine.callee); }
  [[noreturn]] static Code out_of_memory(Code /*pc*/) { throw Interrupt{StopCause::Memory}; }

 protected:
  HOTPACK_INLINE Stacks& stacks() const { return machine.stacks; }
  HOTPACK_INLINE Cell& slot(Word number) const { return stacks().frame->slots()[number]; }
  HOTPACK_INLINE Code backtrack() const { return stacks().choice->alternative; }
  HOTPACK_INLINE Code next_if(bool succeeded, Code next) const { return succeeded ? next : backtrack(); }

  HOTPACK_INLINE Code try_else(Code next, Code alternative) {
    stacks().continuation = next;
    stacks().push_choice(alternative);
    return next;
  }
  HOTPACK_INLINE Code retry_else(Code next, Code alternative) {
    machine.charge(1);
    stacks().choice->alternative = alternative;
    stacks().choice->continuation = next;
    stacks().restore();
    return next;
  }

  // The arguments and the continuation are in place.
  HOTPACK_INLINE Code invoke(const Predicate& named) {
    machine.charge(1);
    return enter(named);
  }

  Machine& machine;
  Cell* x;

 private:
  HOTPACK_INLINE Code enter(const Predicate& named) {
    const Predicate& predicate =
        (machine.local_filter & named.filter_bit) == 0 ? named : *machine.find(named.functor, &named);
    const Procedure& procedure = predicate.procedure;
    if (procedure.kind == Procedure::Kind::Rules) return enter_rules(predicate);
    if (procedure.kind == Procedure::Kind::Table) return call_table(machine, *procedure.table);
    if (procedure.kind == Procedure::Kind::Builtin)
      return procedure.builtin(machine, x) ? stacks().continuation : backtrack();
    return procedure.kind == Procedure::Kind::Control ? procedure.code : call_undefined(machine, predicate);
  }

  HOTPACK_INLINE Code enter_rules(const Predicate& predicate) {
    if (RuleEntry& entry = machine.rule_entries[predicate.procedure.number]; --entry.countdown < 0) {
      if (const Code native = entry.native != nullptr ? entry.native : machine.report_hot(predicate))
        return native;
    }
    return enter_clauses(predicate);
  }

  HOTPACK_INLINE Code enter_clauses(const Predicate& predicate) {
    const std::size_t arity = predicate.functor.arity();
    machine.safe_point(arity);
    Chain chain = predicate.procedure.rules->select({x, arity}, machine.model);
    if (chain[0] == nullptr) return backtrack();
    for (; chain[1] != nullptr && Op(*chain[0]) == Op::precheck; ++chain) {
      const std::int64_t inferences = operand<Precheck*>(chain[0], 1)->refute(x, machine.heap, machine.model);
      if (inferences == 0) break;
      machine.charge(inferences);
    }
    machine.cut_barrier = stacks().choice;
    if (chain[1] != nullptr)
      stacks().push_choice(fixed::kRetryClause, {x, arity})->next = static_cast<const void*>(chain + 1);
    return chain[0];
  }
};

}  // namespace hotpack::wam
