// The get, put and unify instructions, and the built-ins that work on registers.
#pragma once

#include "wam/engine/arithmetic.hpp"
#include "wam/instructions/call_ops.hpp"

namespace hotpack::wam {

class TermOps : public CallOps {
 public:
  using CallOps::CallOps;

  HOTPACK_INLINE Code movreg(Code pc) { return store<Op::movreg>(pc, x[pc[2]], x[pc[1]]); }
  HOTPACK_INLINE Code getpvar(Code pc) { return store<Op::getpvar>(pc, slot(pc[1]), x[pc[2]]); }
  HOTPACK_INLINE Code getpval(Code pc) {
    return next_if(machine.unify(slot(pc[1]), x[pc[2]]), after<Op::getpval>(pc));
  }
  HOTPACK_INLINE Code gettval(Code pc) {
    return next_if(machine.unify(x[pc[1]], x[pc[2]]), after<Op::gettval>(pc));
  }
  HOTPACK_INLINE Code get_atom(Code pc) {
    return next_if(match_constant(x[pc[1]], operand<Cell>(pc, 2)), after<Op::get_atom>(pc));
  }
  HOTPACK_INLINE Code get_box(Code pc) {
    return next_if(machine.unify(x[pc[1]], copy_box(machine.heap, operand<Cell>(pc, 2))),
                   after<Op::get_box>(pc));
  }
  HOTPACK_INLINE Code getstr(Code pc) {
    const Cell term = deref(x[pc[1]]);
    const auto functor = operand<Cell>(pc, 2);
    if (term.has_functor(functor)) {
      reading_ = term.address() + 1;
    } else if (term.is_ref()) {
      stacks().bind(term, start_structure(functor));
    } else {
      return backtrack();
    }
    return after<Op::getstr>(pc);
  }
  HOTPACK_INLINE Code getlist(Code pc) {
    const Cell term = deref(x[pc[1]]);
    if (term.is_list()) {
      reading_ = term.address();
    } else if (term.is_ref()) {
      stacks().bind(term, start_list());
    } else {
      return backtrack();
    }
    return after<Op::getlist>(pc);
  }
  HOTPACK_INLINE Code getlist_vars(Code pc) {
    Cell term = deref(x[pc[1]]);
    if (!term.is_list()) [[unlikely]] {
      if (!term.is_ref()) return backtrack();
      const Cell list = Cell::list(machine.heap.new_variables(2));
      stacks().bind(std::exchange(term, list), list);
    }
    x[pc[2]] = term.address()[0];
    return store<Op::getlist_vars>(pc, x[pc[3]], term.address()[1]);
  }

  HOTPACK_INLINE Code bldtvar(Code pc) {
    return store<Op::bldtvar>(pc, x[pc[1]], machine.heap.new_variable());
  }
  HOTPACK_INLINE Code putpvar(Code pc) {
    return store<Op::putpvar>(pc, x[pc[2]], slot(pc[1]) = machine.heap.new_variable());
  }
  HOTPACK_INLINE Code putpval(Code pc) { return store<Op::putpval>(pc, x[pc[2]], slot(pc[1])); }
  HOTPACK_INLINE Code put_atom(Code pc) { return store<Op::put_atom>(pc, x[pc[1]], operand<Cell>(pc, 2)); }
  HOTPACK_INLINE Code put_box(Code pc) {
    return store<Op::put_box>(pc, x[pc[1]], copy_box(machine.heap, operand<Cell>(pc, 2)));
  }
  HOTPACK_INLINE Code putstr(Code pc) {
    return store<Op::putstr>(pc, x[pc[1]], start_structure(operand<Cell>(pc, 2)));
  }
  HOTPACK_INLINE Code putlist(Code pc) { return store<Op::putlist>(pc, x[pc[1]], start_list()); }

  HOTPACK_INLINE Code unipvar(Code pc) { return store<Op::unipvar>(pc, slot(pc[1]), take_argument()); }
  HOTPACK_INLINE Code unitvar(Code pc) { return store<Op::unitvar>(pc, x[pc[1]], take_argument()); }
  HOTPACK_INLINE Code unipval(Code pc) {
    return next_if(unify_argument(slot(pc[1])), after<Op::unipval>(pc));
  }
  HOTPACK_INLINE Code unitval(Code pc) { return next_if(unify_argument(x[pc[1]]), after<Op::unitval>(pc)); }
  HOTPACK_INLINE Code unicon(Code pc) {
    const auto constant = operand<Cell>(pc, 1);
    if (reading_ != nullptr) return next_if(match_constant(*reading_++, constant), after<Op::unicon>(pc));
    machine.heap.push(constant);
    return after<Op::unicon>(pc);
  }
  HOTPACK_INLINE Code univoid(Code pc) {
    take_argument();
    return after<Op::univoid>(pc);
  }

#define HOTPACK_REGISTER_TEST(context, name, atom)                                                    \
  HOTPACK_INLINE Code b_##name(Code pc) {                                                             \
    return next_if(run_test<BinaryTest::name>(machine, x[pc[1]], x[pc[2]]), after<Op::b_##name>(pc)); \
  }
  HOTPACK_BINARY_TESTS(HOTPACK_REGISTER_TEST, _)
#undef HOTPACK_REGISTER_TEST

  HOTPACK_INLINE Code b_type(Code pc) {
    return next_if(has_type(TypeTest(pc[1]), deref(x[pc[2]])), after<Op::b_type>(pc));
  }
  HOTPACK_INLINE Code b_add(Code pc) { return compute(atoms::kPlus, pc); }
  HOTPACK_INLINE Code b_subtract(Code pc) { return compute(atoms::kMinus, pc); }
  HOTPACK_INLINE Code b_multiply(Code pc) { return compute(atoms::kTimes, pc); }
  HOTPACK_INLINE Code b_apply(Code pc) { return compute(operand<Cell>(pc, 1).name(), pc + 1); }
  HOTPACK_INLINE Code b_evaluate(Code pc) {
    return store<Op::b_evaluate>(pc, x[pc[2]], evaluate(machine, x[pc[1]]));
  }

 private:
  template <Op Instruction>
  HOTPACK_INLINE static Code store(Code pc, Cell& place, Cell value) {
    place = value;
    return after<Instruction>(pc);
  }

  HOTPACK_INLINE Code compute(Cell name, Code pc) {
    return store<Op::b_add>(pc, x[pc[3]], apply_binary(machine, name, x[pc[1]], x[pc[2]]));
  }

  HOTPACK_INLINE bool match_constant(Cell term, Cell constant) {
    term = deref(term);
    if (!term.is_ref()) return term == constant;
    stacks().bind(term, constant);
    return true;
  }

  // These reserve the room that the unify instructions after them fill.
  HOTPACK_INLINE Cell start_structure(Cell functor) {
    machine.heap.reserve(functor.arity() + 1);
    const Cell term = Cell::structure(machine.heap.top());
    machine.heap.push(functor);
    reading_ = nullptr;
    return term;
  }
  HOTPACK_INLINE Cell start_list() {
    machine.heap.reserve(2);
    reading_ = nullptr;
    return Cell::list(machine.heap.top());
  }

  HOTPACK_INLINE Cell take_argument() {
    return reading_ != nullptr ? *reading_++ : machine.heap.push_variable();
  }
  HOTPACK_INLINE bool unify_argument(Cell term) {
    if (reading_ != nullptr) return machine.unify(term, *reading_++);
    machine.heap.push(term);
    return true;
  }

  // The WAM's S register; null in write mode.
  const Cell* reading_ = nullptr;
};

}  // namespace hotpack::wam
