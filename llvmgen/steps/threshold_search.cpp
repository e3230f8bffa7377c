#include "llvmgen/steps/threshold_search.hpp"

#include "llvmgen/ir/cells.hpp"

namespace hotpack::llvmgen {

void emit_threshold_search(UnitEmitter& unit, const UnitEmitter::Loop& loop) {
  BranchBuilder& ir = unit.ir();
  ir.charge(ir.word(1));
  Value* const search = ir.load(loop.branch, layout::kOperands, "search");
  Value* const bounds = ir.load(search, layout::kBounds, "bounds");
  Value* const value = ir.CreateFMul(ir.load(search, layout::kSign),
                                     emit_plain_number(ir, unit.value_of(loop.step.keys.front())));
  const UnitEmitter::Progress progress = unit.start_counting(loop);
  const UnitEmitter::Local cursor(ir, ir.word(0), "member");
  BasicBlock* const head = ir.begin("threshold");
  Value* const member = cursor.get();
  Value* const bound = ir.load(ir.element(bounds, member, sizeof(double)), layout::kBound);
  ir.jump_unless(ir.CreateFCmpOLE(value, bound), unit.save_progress(loop, progress));
  unit.emit_fused_member(loop, progress, member);
  ir.SetInsertPoint(loop.next);
  cursor.set(ir.CreateAdd(member, ir.word(1)));
  ir.CreateBr(head);
}

}  // namespace hotpack::llvmgen
