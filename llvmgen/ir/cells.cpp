#include "llvmgen/ir/cells.hpp"

namespace hotpack::llvmgen {

using gc::Cell;
using gc::Tag;

Value* rotate_right(FunctionBuilder& ir, Value* bits, unsigned places) {
  return ir.CreateIntrinsic(ir.getInt64Ty(), llvm::Intrinsic::fshr, {bits, bits, ir.word(places)});
}

Value* emit_deref(FunctionBuilder& ir, Value* cell, Unbound& unbound) {
  BasicBlock* const start = ir.GetInsertBlock();
  BasicBlock* const follow = ir.block("follow");
  BasicBlock* const moved = ir.block("moved");
  BasicBlock* const bound = ir.block("bound");
  ir.branch(has_tag(ir, cell, Tag::Ref), follow, bound);

  ir.SetInsertPoint(follow);
  llvm::PHINode* const reference = ir.CreatePHI(ir.getInt64Ty(), 2);
  Value* const next = load_cell(ir, reference, Tag::Ref, 0);
  reference->addIncoming(cell, start);
  reference->addIncoming(next, moved);
  unbound = {ir.block("unbound"), reference};
  ir.branch(ir.CreateICmpEQ(next, reference), unbound.block, moved);
  ir.SetInsertPoint(moved);
  // Most chains have one link, and LLVM must not take this for a hot loop.
  ir.branch(has_tag(ir, next, Tag::Ref), follow, bound, FunctionBuilder::Odds::Rare);

  ir.SetInsertPoint(bound);
  llvm::PHINode* const value = ir.CreatePHI(ir.getInt64Ty(), 2);
  value->addIncoming(cell, start);
  value->addIncoming(next, moved);
  return value;
}

Value* emit_deref(FunctionBuilder& ir, Value* cell) {
  Unbound unbound{};
  auto* const value = llvm::cast<llvm::PHINode>(emit_deref(ir, cell, unbound));
  llvm::BranchInst::Create(value->getParent(), unbound.block);
  value->addIncoming(unbound.variable, unbound.block);
  return value;
}

Value* emit_plain_number(FunctionBuilder& ir, Value* cell) {
  Value* const payload = ir.CreateLShr(cell, Cell::kTagBits);
  Value* const rotated = ir.CreateSelect(ir.CreateICmpULE(payload, ir.word(1)), payload,
                                         ir.CreateAdd(payload, ir.word(Cell::kFloatBias)));
  Value* const from_int = ir.CreateSIToFP(ir.CreateAShr(cell, Cell::kTagBits), ir.getDoubleTy());
  return ir.CreateSelect(has_tag(ir, cell, Tag::Int), from_int,
                         ir.CreateBitCast(rotate_right(ir, rotated, 1), ir.getDoubleTy()), "number");
}

Value* emit_comparison(FunctionBuilder& ir, wam::BinaryTest test, Value* left, Value* right) {
  using llvm::CmpInst;
  // In the order of wam::BinaryTest.
  constexpr std::pair<CmpInst::Predicate, CmpInst::Predicate> kPredicates[] = {
      {CmpInst::ICMP_SLT, CmpInst::FCMP_OLT}, {CmpInst::ICMP_SGT, CmpInst::FCMP_OGT},
      {CmpInst::ICMP_SLE, CmpInst::FCMP_OLE}, {CmpInst::ICMP_SGE, CmpInst::FCMP_OGE},
      {CmpInst::ICMP_EQ, CmpInst::FCMP_OEQ},  {CmpInst::ICMP_NE, CmpInst::FCMP_ONE}};
  const auto [on_integers, on_doubles] = kPredicates[int(test)];
  return ir.CreateCmp(left->getType()->isDoubleTy() ? on_doubles : on_integers, left, right);
}

}  // namespace hotpack::llvmgen
