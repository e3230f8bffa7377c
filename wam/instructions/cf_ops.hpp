// Control-flow instructions: their goals stay on the heap, and they load nothing for them beforehand.
#pragma once

#include "wam/instructions/meta_ops.hpp"

namespace hotpack::wam {

class ControlFlowOps : public MetaOps {
 public:
  using MetaOps::MetaOps;

  HOTPACK_INLINE Code cf_call(Code pc) {
    copy_cells(operand<Cell>(pc, 1).arguments(), x);
    return call_loaded(pc);
  }
  HOTPACK_INLINE Code cf_call1(Code pc) { return call_with<1>(pc); }
  HOTPACK_INLINE Code cf_call2(Code pc) { return call_with<2>(pc); }
  HOTPACK_INLINE Code cf_call3(Code pc) { return call_with<3>(pc); }
  HOTPACK_INLINE Code cf_deallex(Code pc) {
    copy_cells(operand<Cell>(pc, 1).arguments(), x);
    stacks().pop_frame();
    return invoke(*operand<const Predicate*>(pc, 2));
  }
  HOTPACK_INLINE Code cf_meta(Code pc) {
    stacks().continuation = after<Op::cf_meta>(pc);
    x[0] = operand<Cell>(pc, 1);
    return fixed::kInterpret;
  }
  HOTPACK_INLINE Code putarg(Code pc) {
    x[pc[2]] = operand<Cell>(pc, 1);
    return after<Op::putarg>(pc);
  }

  // They count as inferences, as the same goals do when native code calls them.
#define HOTPACK_HEAP_TEST(context, name, atom)                                                      \
  HOTPACK_INLINE Code cf_##name(Code pc) {                                                          \
    machine.charge(1);                                                                              \
    return next_if(run_test<BinaryTest::name>(machine, operand<Cell>(pc, 1), operand<Cell>(pc, 2)), \
                   after<Op::cf_##name>(pc));                                                       \
  }
  HOTPACK_BINARY_TESTS(HOTPACK_HEAP_TEST, _)
#undef HOTPACK_HEAP_TEST

  HOTPACK_INLINE Code cf_type(Code pc) {
    machine.charge(1);
    return next_if(has_type(TypeTest(pc[1]), deref(operand<Cell>(pc, 2))), after<Op::cf_type>(pc));
  }

  // A condition gets a frame of its own instead of a slot, so `allocate` need not know what follows it.
  HOTPACK_INLINE Code cf_scope(Code pc) {
    stacks().push_frame(0, stacks().choice);
    return after<Op::cf_scope>(pc);
  }
  HOTPACK_INLINE Code cf_leave(Code pc) {
    stacks().pop_frame();
    return after<Op::cf_leave>(pc);
  }
  HOTPACK_INLINE Code cf_commit(Code pc) {
    stacks().choice = stacks().frame->cut->previous;
    return cf_leave(pc);
  }
  HOTPACK_INLINE Code cf_soft_commit(Code pc) {
    stacks().frame->cut->alternative = fixed::kDiscard;
    return cf_leave(pc);
  }

  HOTPACK_INLINE Code lazy_compile(Code pc) {
    Code stub = pc;
    machine.safe_point(0, &stub);
    return machine.lazy_compiler->compile_stub(stub);
  }
  HOTPACK_INLINE Code lazy_trymeorelse(Code pc) {
    return try_else(after<Op::lazy_trymeorelse>(pc), fixed::kLazyDisjunction);
  }
  HOTPACK_INLINE Code lazy_retrymeorelse(Code pc) {
    return retry_else(after<Op::lazy_retrymeorelse>(pc), fixed::kLazyDisjunction);
  }
  HOTPACK_INLINE Code lazy_disj_compile(Code /*pc*/) {
    stacks().restore();
    machine.safe_point(0);
    return machine.lazy_compiler->compile_alternatives(stacks().choice->continuation -
                                                       size_in_words(Op::lazy_trymeorelse));
  }

 private:
  template <std::size_t Arity>
  HOTPACK_INLINE Code call_with(Code pc) {
    const Cell* const arguments = operand<Cell>(pc, 1).address() + 1;
    for (std::size_t index = 0; index < Arity; ++index) x[index] = arguments[index];
    return call_loaded(pc);
  }
  HOTPACK_INLINE Code call_loaded(Code pc) {
    stacks().continuation = after<Op::cf_call>(pc);
    return invoke(*operand<const Predicate*>(pc, 2));
  }
};

}  // namespace hotpack::wam
