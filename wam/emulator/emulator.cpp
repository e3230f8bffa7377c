// The one emulator loop. Each instruction ends in a jump of its own, which predicts better than a switch.
#include "wam/emulator/emulator.hpp"

#include <stdexcept>

#include "wam/steps/accumulation.hpp"

namespace hotpack::wam {
namespace {

// It is aligned so that its speed does not change with the size of the code before it.
// NOLINTNEXTLINE(readability-function-cognitive-complexity, readability-function-size): one label per opcode
[[gnu::noinline, gnu::aligned(64)]] Outcome dispatch(Machine& machine, Code pc) {
#define HOTPACK_OP_LABEL(name, operands, meaning) &&op_##name,
  static const void* const kLabels[] = {HOTPACK_OPS(HOTPACK_OP_LABEL)};
#undef HOTPACK_OP_LABEL
  // The last of the chain of classes that call_ops.hpp describes.
  AccumulationOps ops(machine);
  goto* kLabels[*pc];

#define HOTPACK_OP_BODY(name, operands, meaning) \
  op_##name : pc = ops.name(pc);                 \
  goto* kLabels[*pc];
  HOTPACK_RUNNING_OPS(HOTPACK_OP_BODY)
#undef HOTPACK_OP_BODY

op_leave:
  return Outcome(pc[1]);
op_end_of_code:
  throw std::logic_error("the emulator ran past the end of its code");
}

}  // namespace

// NOLINTNEXTLINE(bugprone-exception-escape): a broken invariant must abort
Outcome emulate(Machine& machine, const Word* code) noexcept {
  for (;;) {
    Outcome outcome = Outcome::Stopped;
    bool caught = false;
    machine.guard([&] {
      try {
        outcome = dispatch(machine, code);
      } catch (const Thrown& thrown) {
        code = machine.find_catcher(thrown.ball);
        caught = true;
      }
    });
    if (!caught) return outcome;
  }
}

Outcome run_clause(Machine& machine, const Word* code) {
  machine.cut_barrier = machine.stacks.choice;
  machine.stacks.continuation = fixed::kWakeAndSucceed;
  return emulate(machine, code);
}

Outcome run_predicate(Machine& machine, const Predicate& predicate, std::span<const Cell> arguments) {
  copy_cells(arguments, machine.registers);
  machine.callee = &predicate;
  // A budget is at least one inference.
  --machine.context.fuel;
  return run_clause(machine, fixed::kCallPredicate);
}

Outcome run_body(Machine& machine, Cell body) {
  machine.registers[0] = body;
  machine.forget_free_steps();
  return run_clause(machine, fixed::kInterpret);
}

Outcome cut_and_clean_up(Machine& machine, Choice* barrier) {
  machine.stacks.choice = barrier;
  return machine.watchers.has_cleanups() ? run_clause(machine, fixed::kWake) : Outcome::Success;
}

}  // namespace hotpack::wam
