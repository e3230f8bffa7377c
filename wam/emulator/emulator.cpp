// The one emulator loop. Each instruction ends in a jump of its own, which predicts better than a switch.
#include <stdexcept>

#include "wam/emulator/pack_ops.hpp"

namespace hotpack::wam {
namespace {

// NOLINTNEXTLINE(readability-function-cognitive-complexity, readability-function-size): one label per opcode
[[gnu::noinline]] Outcome dispatch(Machine& machine, Code pc) {
#define HOTPACK_OP_LABEL(name, operands) &&op_##name,
  static const void* const kLabels[] = {HOTPACK_OPS(HOTPACK_OP_LABEL)};
#undef HOTPACK_OP_LABEL
  PackOps ops(machine);
  goto* kLabels[*pc];

#define HOTPACK_OP_BODY(name, operands) \
  op_##name : pc = ops.name(pc);        \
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
Outcome Machine::run(const Word* code) noexcept {
  for (;;) {
    Outcome outcome = Outcome::Stopped;
    bool caught = false;
    guard([&] {
      try {
        outcome = dispatch(*this, code);
      } catch (const Thrown& thrown) {
        code = find_catcher(thrown.ball);
        caught = true;
      }
    });
    if (!caught) return outcome;
  }
}

}  // namespace hotpack::wam
