#include "wam/emulator/emulator.hpp"
#include "wam/engine/fixed_code.hpp"
#include "wam/native/services.hpp"
#include "wam/steps/memoised_call.hpp"

namespace hotpack::wam {
namespace {

using Exit = gc::NativeSpace::Exit;

// NOLINTNEXTLINE(bugprone-exception-escape): only a program's own limit would, and it ends with its goal
ConflictSet refuel(PackContext* context) noexcept {
  return context->machine->guard([&] { context->machine->refuel(); }) ? 0 : kStopped;
}

Word find_hashed(const Index* index, Word first, Word second, Word third) noexcept {
  return std::bit_cast<Word>(
      index->find_hashed(Cell::from_bits(first), Cell::from_bits(second), Cell::from_bits(third)));
}

Rows recall(Machine* machine, const void* operands) noexcept {
  const auto& call = *static_cast<const MemoisedCall*>(static_cast<const TableScan*>(operands));
  return machine->rule_memory->recall(*call.pattern, call.inputs);
}

Outcome run_bytecode(Machine& machine, const Word* code) {
  machine.leave_native_tier();
  const Outcome outcome = emulate(machine, code);
  machine.enter_native_tier();
  return outcome;
}

// Returns the code to go on with.
[[gnu::noinline]] const Word* refuel_before(Machine& machine, const Word* code) {
  const bool goes_on = machine.guard([&] {
    try {
      machine.refuel();
    } catch (const Thrown& thrown) {
      code = machine.find_catcher(thrown.ball);
    }
  });
  return goes_on ? code : fixed::kLeaveStopped;
}

// A rule that is native from its call to its solution never passes through the emulator.
[[gnu::always_inline]] inline Solution solve(Machine& machine, PackBranch& branch, const Word* code) {
  if (Op(*code) == Op::run_native) {
    code = machine.run_native(code);
    if (machine.context.fuel < 0 && code != fixed::kLeaveStopped) code = refuel_before(machine, code);
  }
  const Outcome outcome = Op(*code) == Op::leave ? Outcome(code[1]) : run_bytecode(machine, code);
  if (outcome == Outcome::Success) return Solution::Found;
  if (outcome == Outcome::Stopped) return Solution::Stopped;
  machine.stacks.unwind(branch.barrier);
  return Solution::None;
}

// Returns the code that starts the goal.
const Word* load_goal(Machine& machine, const Predicate* callee, Cell goal) {
  if (callee == nullptr) {
    machine.registers[0] = goal;
    return fixed::kInterpret;
  }
  machine.charge(1);
  copy_cells(goal.arguments(), machine.registers);
  const Procedure& procedure = callee->procedure;
  if (procedure.kind == Procedure::Kind::Rules) {
    if (const Word* const native = machine.rule_entries[procedure.number].native) return native;
  }
  machine.callee = callee;
  return fixed::kCallPredicate;
}

// NOLINTNEXTLINE(bugprone-exception-escape): as in refuel()
Solution first_solution(PackContext* context, PackBranch* branch, Cell* goal, Cell* fresh) noexcept {
  Machine& machine = *context->machine;
  const Exit exit(machine.heap.native(), __builtin_frame_address(0));
  gc::make_unbound({fresh, branch->fresh_count});
  const Word* code = nullptr;
  const bool started = machine.guard([&] {
    machine.stacks.continuation = fixed::kSucceed;
    branch->barrier = machine.stacks.push_choice(fixed::kLeaveFailing);
    code = load_goal(machine, branch->callee, std::bit_cast<Cell>(goal));
  });
  return started ? solve(machine, *branch, code) : Solution::Stopped;
}

// NOLINTNEXTLINE(bugprone-exception-escape): no limit strikes while a catcher is sought
Solution next_solution(PackContext* context, PackBranch* branch) noexcept {
  Machine& machine = *context->machine;
  const Exit exit(machine.heap.native(), __builtin_frame_address(0));
  return solve(machine, *branch, machine.stacks.choice->alternative);
}

void abandon(PackContext* context, PackBranch* branch) noexcept {
  context->machine->stacks.unwind(branch->barrier);
}

}  // namespace

PackServices pack_services() { return {refuel, find_hashed, recall, first_solution, next_solution, abandon}; }

ConflictSet run_in_emulator(PackContext* context, PackBranch* branch) noexcept {
  Machine& machine = *context->machine;
  const Exit exit(machine.heap.native(), __builtin_frame_address(0));
  machine.lazy_branch = branch;
  branch->returns = true;
  const Outcome outcome =
      run_bytecode(machine, branch->code != nullptr ? branch->code : fixed::kLazyPackCompile);
  branch->returns = false;
  return outcome == Outcome::Stopped ? kStopped : branch->conflicts;
}

}  // namespace hotpack::wam
