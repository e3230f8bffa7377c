#include "llvmgen/steps/memoised_call.hpp"

namespace hotpack::llvmgen {

std::pair<Value*, Value*> emit_recall(UnitEmitter& unit, const UnitEmitter::Loop& loop, Value* operands) {
  BranchBuilder& ir = unit.ir();
  Value* const registers = ir.load(ir.machine(), layout::kRegisters);
  for (std::size_t key = 0; key < loop.step.keys.size(); ++key)
    ir.store(registers, layout::machine_register(key), unit.value_of(loop.step.keys[key]));
  Value* const rows = ir.CreateCall(ir.callee(ir.machine(), layout::kRecall), {ir.machine(), operands});
  Value* const first = ir.CreateExtractValue(rows, 0);
  Value* const end = ir.CreateExtractValue(rows, 1);
  ir.charge(ir.CreateAdd(ir.CreatePtrDiff(ir.getInt64Ty(), end, first), ir.word(1)));
  return {first, end};
}

}  // namespace hotpack::llvmgen
