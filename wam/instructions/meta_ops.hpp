// The instructions behind call/N, catch/3, dynamic and tabled predicates, coroutines, and the interpreter's
// continuations.
#pragma once

#include "wam/instructions/dynamic_call.hpp"
#include "wam/instructions/interpreter.hpp"
#include "wam/instructions/tabled_call.hpp"
#include "wam/instructions/term_ops.hpp"

namespace hotpack::wam {

class MetaOps : public TermOps {
 public:
  using TermOps::TermOps;

  HOTPACK_INLINE Code meta_goal(Code /*pc*/) { return interpret(x[0], stacks().choice); }
  HOTPACK_INLINE Code meta_body(Code /*pc*/) { return interpret(x[0], machine.cut_barrier); }
  HOTPACK_INLINE Code meta_call(Code pc) {
    if (const Predicate* const predicate = load_closure(machine, pc[1])) return invoke(*predicate);
    x[0] = to_body(machine, add_arguments(machine, x[0], {x + 1, pc[1]}));
    return fixed::kInterpret;
  }
  HOTPACK_INLINE Code meta_next(Code /*pc*/) {
    const Cell body = slot(0);
    Choice* const cut = stacks().frame->cut;
    stacks().pop_frame();
    return interpret(body, cut);
  }
  HOTPACK_INLINE Code meta_then(Code pc) {
    if (machine.has_woken()) return wake_before(pc);
    stacks().choice = stacks().decode(slot(1))->previous;
    return fixed::kNext;
  }
  HOTPACK_INLINE Code meta_soft_then(Code pc) {
    if (machine.has_woken()) return wake_before(pc);
    stacks().decode(slot(1))->alternative = fixed::kDiscard;
    return fixed::kNext;
  }
  HOTPACK_INLINE Code meta_else(Code /*pc*/) {
    machine.charge(1);
    Choice* const choice = stacks().choice;
    stacks().unwind(choice);
    return interpret(choice->saved()[0], stacks().decode(choice->saved()[1]));
  }

  HOTPACK_INLINE Code catch_enter(Code /*pc*/) {
    stacks().push_frame(0, nullptr);
    x[3] = Cell::integer(static_cast<std::int64_t>(machine.bags.size()));
    stacks().continuation = fixed::kCatchExit;
    stacks().push_choice(fixed::kCatchMark, {x + 1, 3});
    x[0] = to_body(machine, x[0]);
    return fixed::kInterpret;
  }
  HOTPACK_INLINE Code catch_exit(Code pc) {
    if (machine.has_woken()) return wake_before(pc);
    const Choice& newest = *stacks().choice;
    if (newest.alternative == fixed::kCatchMark && newest.frame == stacks().frame) stacks().pop_choice();
    stacks().pop_frame();
    return stacks().continuation;
  }

  HOTPACK_INLINE Code dynamic_call(Code pc) { return call_dynamic(machine, *operand<ClauseList*>(pc, 1)); }
  HOTPACK_INLINE Code dynamic_inspect(Code pc) { return inspect_clauses(machine, ClauseUse(pc[1])); }
  HOTPACK_INLINE Code retry_dynamic(Code /*pc*/) { return retry_dynamic_call(machine); }

  HOTPACK_INLINE Code tabled_call(Code pc) { return call_tabled(machine, *operand<const Predicate*>(pc, 1)); }
  HOTPACK_INLINE Code wake(Code pc) {
    return machine.has_woken() ? wake_before(after<Op::wake>(pc)) : after<Op::wake>(pc);
  }
  HOTPACK_INLINE Code wake_last(Code /*pc*/) {
    return machine.has_woken() ? machine.run_woken() : stacks().continuation;
  }
  HOTPACK_INLINE Code primitive(Code pc) { return operand<Primitive>(pc, 1)(machine); }

 protected:
  HOTPACK_INLINE Code wake_before(Code next) {
    stacks().continuation = next;
    return machine.run_woken();
  }
  HOTPACK_INLINE Code interpret(Cell body, Choice* cut) {
    Code next = nullptr;
    const Predicate* const predicate = interpret_body(machine, body, cut, next);
    return predicate != nullptr ? invoke(*predicate) : next;
  }
};

}  // namespace hotpack::wam
