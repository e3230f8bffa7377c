#include "llvmgen/lookups.hpp"

namespace hotpack::llvmgen {
namespace {

using gc::Cell;

Value* rotate_right(FunctionBuilder& ir, Value* bits, unsigned places) {
  return ir.CreateIntrinsic(ir.getInt64Ty(), llvm::Intrinsic::fshr, {bits, bits, ir.word(places)});
}

// wam::Axis::entry, without the first entry.
Value* emit_distance(FunctionBuilder& ir, Value* axis, Value* key) {
  Value* const distance = rotate_right(ir, ir.CreateSub(key, ir.load(axis, layout::kLowest)), Cell::kTagBits);
  return ir.CreateBinaryIntrinsic(llvm::Intrinsic::umin, distance, ir.load(axis, layout::kAxisSize));
}

}  // namespace

RangeValues emit_find_rows(FunctionBuilder& ir, const wam::NativeServices& services, wam::IndexKind kind,
                           Value* scan, llvm::ArrayRef<Value*> keys) {
  if (kind == wam::IndexKind::Hashed) {
    std::vector<Value*> arguments{scan};
    arguments.insert(arguments.end(), keys.begin(), keys.end());
    arguments.resize(1 + wam::Index::kMaxColumns, ir.word(Cell().bits()));
    Value* const range = ir.CreateCall(ir.callee(services.find_hashed), arguments);
    return {ir.CreateAnd(range, UINT32_MAX), ir.CreateLShr(range, 32)};
  }
  Value* const view = ir.advance(scan, layout::kView);
  Value* entry = kind == wam::IndexKind::Whole
                     ? ir.word(0)
                     : emit_distance(ir, ir.advance(view, layout::kOuterAxis), keys[0]);
  if (kind == wam::IndexKind::DensePair) {
    Value* const inner = ir.element(ir.load(view, layout::kInnerAxes), entry, layout::kAxisBytes);
    entry = ir.CreateAdd(emit_distance(ir, inner, keys[1]), ir.load(inner, layout::kFirstEntry));
  }
  Value* const range = ir.element(ir.load(view, layout::kRanges), entry, layout::kRangeBytes);
  return {ir.load(range, layout::kRangeBegin), ir.load(range, layout::kRangeEnd)};
}

MemberFinder::MemberFinder(FunctionBuilder& ir, Value* scan)
    : ir_(ir),
      entries_(ir.load(scan, layout::kEntries.within(layout::kLookup), "entries")),
      multiplier_(ir.load(scan, layout::kMultiplier.within(layout::kLookup), "multiplier")),
      shift_(ir.load(scan, layout::kShift.within(layout::kLookup), "shift")) {}

Value* MemberFinder::emit_find(Value* row, llvm::ArrayRef<std::uint32_t> columns, BasicBlock* absent) const {
  const std::size_t entry_bytes = (columns.size() + 1) * layout::kCellBytes;
  std::vector<Value*> keys;
  Value* hash = ir_.word(0);
  for (const std::uint32_t column : columns) {
    keys.push_back(ir_.load(row, layout::cell(column), "key"));
    hash = ir_.CreateMul(ir_.CreateAdd(hash, keys.back()), multiplier_);
  }
  const FunctionBuilder::Local cursor(ir_, ir_.element(entries_, ir_.CreateLShr(hash, shift_), entry_bytes),
                                      "entry");
  BasicBlock* const probe = ir_.begin("probe");
  BasicBlock* const found = ir_.block("found");
  Value* const entry = cursor.get();
  Value* difference = ir_.word(0);
  for (std::size_t key = 0; key < keys.size(); ++key) {
    difference = ir_.CreateOr(difference, ir_.CreateXor(ir_.load(entry, layout::cell(key)), keys[key]));
  }
  ir_.jump_if(ir_.CreateIsNull(difference), found);
  cursor.set(ir_.advance(entry, entry_bytes));
  ir_.jump_if(ir_.CreateIsNotNull(ir_.load(entry, layout::cell(0))), probe, FunctionBuilder::Odds::Rare);
  ir_.CreateBr(absent);
  ir_.SetInsertPoint(found);
  return ir_.load(entry, layout::cell(keys.size()), "member");
}

Value* emit_plain_number(FunctionBuilder& ir, Value* cell) {
  Value* const payload = ir.CreateLShr(cell, Cell::kTagBits);
  Value* const rotated = ir.CreateSelect(ir.CreateICmpULE(payload, ir.word(1)), payload,
                                         ir.CreateAdd(payload, ir.word(Cell::kFloatBias)));
  Value* const from_int = ir.CreateSIToFP(ir.CreateAShr(cell, Cell::kTagBits), ir.getDoubleTy());
  Value* const is_int = ir.CreateICmpEQ(ir.CreateAnd(cell, Cell::kTagMask), ir.word(gc::Word(gc::Tag::Int)));
  return ir.CreateSelect(is_int, from_int, ir.CreateBitCast(rotate_right(ir, rotated, 1), ir.getDoubleTy()),
                         "number");
}

}  // namespace hotpack::llvmgen
