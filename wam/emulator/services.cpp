#include "wam/pack/services.hpp"

#include "wam/emulator/fixed_code.hpp"
#include "wam/engine/machine.hpp"

namespace hotpack::wam {
namespace {

using Exit = gc::NativeSpace::Exit;

Need refuel(PackContext* context) noexcept {
  return context->machine->guard([&] { context->machine->refuel(); }) ? 0 : kStopped;
}

Word find_hashed(const TableScan* scan, Word first, Word second, Word third) noexcept {
  return std::bit_cast<Word>(
      scan->index->find_hashed(Cell::from_bits(first), Cell::from_bits(second), Cell::from_bits(third)));
}

Solution solution_of(Machine& machine, PackBranch& branch, Outcome outcome) {
  switch (outcome) {
    case Outcome::Success: return Solution::Found;
    case Outcome::Failure: machine.stacks.unwind(branch.barrier); return Solution::None;
    default: return Solution::Stopped;
  }
}

Solution first_solution(PackContext* context, PackBranch* branch, Cell* goal, Cell* fresh,
                        Word fresh_count) noexcept {
  Machine& machine = *context->machine;
  const Exit exit(machine.heap.native(), __builtin_frame_address(0));
  gc::make_unbound({fresh, fresh_count});
  if (!machine.guard([&] { branch->barrier = machine.stacks.push_choice(fixed::kLeaveFailing); }))
    return Solution::Stopped;
  machine.stacks.continuation = fixed::kSucceed;
  machine.registers[0] = std::bit_cast<Cell>(goal);
  return solution_of(machine, *branch, machine.run(fixed::kInterpret));
}

Solution next_solution(PackContext* context, PackBranch* branch) noexcept {
  Machine& machine = *context->machine;
  const Exit exit(machine.heap.native(), __builtin_frame_address(0));
  return solution_of(machine, *branch, machine.redo());
}

void abandon(PackContext* context, PackBranch* branch) noexcept {
  context->machine->stacks.unwind(branch->barrier);
}

}  // namespace

const NativeServices& native_services() {
  static constexpr NativeServices kServices{refuel, find_hashed, first_solution, next_solution, abandon};
  return kServices;
}

Need run_in_emulator(PackContext* context, PackBranch* branch) noexcept {
  Machine& machine = *context->machine;
  const Exit exit(machine.heap.native(), __builtin_frame_address(0));
  machine.lazy_branch = branch;
  branch->returns = true;
  const Outcome outcome = machine.run(branch->code != nullptr ? branch->code : fixed::kLazyPackCompile);
  branch->returns = false;
  return outcome == Outcome::Stopped ? kStopped : branch->need;
}

}  // namespace hotpack::wam
