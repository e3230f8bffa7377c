#include "llvmgen/rules/small_integers.hpp"

#include "llvmgen/ir/cells.hpp"

namespace hotpack::llvmgen {

using gc::Cell;
using Odds = FunctionBuilder::Odds;

void expect_small_integers(FunctionBuilder& ir, const Term& left, const Term& right, BasicBlock* otherwise) {
  for (const Term* const term : {&left, &right}) {
    if (!term->known.is_integer())
      ir.jump_unless(has_tag(ir, term->cell, gc::Tag::Int), otherwise, Odds::Rare);
  }
}

Value* apply_to_small_integers(FunctionBuilder& ir, Cell name, Value* left, Value* right,
                               BasicBlock* otherwise) {
  namespace atoms = wam::atoms;
  Value* const zero = ir.word(Cell::integer(0).bits());
  const auto untagged = [&](Value* cell) { return ir.CreateSub(cell, zero); };
  const auto value_of = [&](Value* cell) { return ir.CreateAShr(cell, Cell::kTagBits); };
  const auto cell_of = [&](Value* value) { return ir.CreateOr(ir.CreateShl(value, Cell::kTagBits), zero); };
  const auto expect = [&](Value* condition) { ir.jump_unless(condition, otherwise, Odds::Rare); };
  // With the tag below it, a result overflows the word exactly when it does not fit a cell.
  const auto checked = [&](llvm::Intrinsic::ID operation, Value* one, Value* other) {
    Value* const result = ir.CreateBinaryIntrinsic(operation, one, other);
    ir.jump_if(ir.CreateExtractValue(result, 1), otherwise, Odds::Rare);
    return ir.CreateExtractValue(result, 0);
  };
  switch (name.bits()) {
    case atoms::kPlus.bits(): return checked(llvm::Intrinsic::sadd_with_overflow, left, untagged(right));
    case atoms::kMinus.bits(): return checked(llvm::Intrinsic::ssub_with_overflow, left, untagged(right));
    case atoms::kTimes.bits():
      return ir.CreateOr(checked(llvm::Intrinsic::smul_with_overflow, untagged(left), value_of(right)), zero);
    case atoms::kIntDivide.bits():
      expect(ir.CreateICmpSGT(right, zero));
      return cell_of(ir.CreateSDiv(value_of(left), value_of(right)));
    case atoms::kMod.bits():
      expect(ir.CreateAnd(ir.CreateICmpSGT(right, zero), ir.CreateICmpSGE(left, zero)));
      return cell_of(ir.CreateURem(value_of(left), value_of(right)));
    case atoms::kMin.bits(): return ir.CreateBinaryIntrinsic(llvm::Intrinsic::smin, left, right);
    case atoms::kMax.bits(): return ir.CreateBinaryIntrinsic(llvm::Intrinsic::smax, left, right);
    case atoms::kBitAnd.bits(): return ir.CreateAnd(left, right);
    case atoms::kBitOr.bits(): return ir.CreateOr(left, right);
    case atoms::kShiftRight.bits():
      expect(ir.CreateICmpULT(value_of(right), ir.word(64)));
      return cell_of(ir.CreateAShr(value_of(left), value_of(right)));
    default: expect(ir.getFalse()); return zero;
  }
}

}  // namespace hotpack::llvmgen
