#include "llvmgen/steps/table_scan.hpp"

#include "llvmgen/ir/lookups.hpp"
#include "llvmgen/steps/memoised_call.hpp"

namespace hotpack::llvmgen {
namespace {

// wam::MemberLookup::find. What does not change from row to row is loaded when this is made.
class MemberFinder {
 public:
  MemberFinder(FunctionBuilder& ir, Value* scan);

  // Returns the member's number, or jumps to `absent`.
  Value* emit_find(Value* row, llvm::ArrayRef<std::uint32_t> columns, BasicBlock* absent) const;

 private:
  FunctionBuilder& ir_;
  Value* entries_;
  Value* multiplier_;
  Value* shift_;
};

MemberFinder::MemberFinder(FunctionBuilder& ir, Value* scan)
    : ir_(ir),
      entries_(ir.load(scan, layout::kEntries.within(layout::kLookup), "entries")),
      multiplier_(ir.load(scan, layout::kMultiplier.within(layout::kLookup), "multiplier")),
      shift_(ir.load(scan, layout::kShift.within(layout::kLookup), "shift")) {}

Value* MemberFinder::emit_find(Value* row, llvm::ArrayRef<std::uint32_t> columns, BasicBlock* absent) const {
  const std::ptrdiff_t entry_bytes = (std::ssize(columns) + 1) * layout::kCellBytes;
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

RangeValues find_range(BranchBuilder& ir, wam::IndexKind kind, Value* scan, std::vector<Value*> keys) {
  if (kind != wam::IndexKind::Hashed) return emit_find_range(ir, kind, ir.advance(scan, layout::kView), keys);
  keys.resize(wam::Index::kMaxColumns, ir.word(gc::Cell().bits()));
  keys.insert(keys.begin(), ir.load(scan, layout::kScanIndex));
  Value* const range = ir.CreateCall(ir.callee(ir.machine(), layout::kFindHashed), keys);
  return {ir.CreateAnd(range, UINT32_MAX), ir.CreateLShr(range, 32)};
}

// Returns the first row and the end.
std::pair<Value*, Value*> emit_rows(UnitEmitter& unit, const UnitEmitter::Loop& loop, Value* scan) {
  BranchBuilder& ir = unit.ir();
  const std::ptrdiff_t row_bytes = loop.step.width * layout::kCellBytes;
  if (loop.step.kind == cfjit::StepKind::ExampleMatch) {
    ir.charge(ir.word(1));
    Value* const cells = ir.load(ir.context(), layout::kExampleCells, "example");
    ir.jump_if(ir.CreateICmpNE(ir.load(cells, layout::cell(0)), ir.load(scan, layout::kHeadFunctor)),
               loop.exhausted);
    return {ir.advance(cells, layout::kCellBytes), ir.advance(cells, layout::kCellBytes + row_bytes)};
  }
  if (loop.step.kind == cfjit::StepKind::MemoisedCall) return emit_recall(unit, loop, scan);
  if (loop.step.kind == cfjit::StepKind::RangeScan) {
    Value* const first = ir.load(ir.machine(), layout::kFoldBegin);
    Value* const end = ir.load(ir.machine(), layout::kFoldEnd);
    ir.charge(ir.CreateAdd(
        ir.CreatePtrDiff(llvm::ArrayType::get(ir.getInt64Ty(), loop.step.width), end, first), ir.word(1)));
    return {first, end};
  }
  std::vector<Value*> keys;
  keys.reserve(loop.step.keys.size());
  for (const std::uint32_t term : loop.step.keys) keys.push_back(unit.value_of(term));
  const auto [begin, end] = find_range(ir, loop.step.index, scan, keys);
  ir.charge(ir.CreateAdd(ir.CreateSub(end, begin), ir.word(1)));
  Value* const rows = ir.load(scan, layout::kRows.within(layout::kView), "rows");
  return {ir.element(rows, begin, row_bytes), ir.element(rows, end, row_bytes)};
}

}  // namespace

void emit_table_scan(UnitEmitter& unit, const UnitEmitter::Loop& loop) {
  BranchBuilder& ir = unit.ir();
  const cfjit::StepShape& step = loop.step;
  Value* const scan = ir.load(loop.branch, layout::kOperands, "scan");
  const auto [first, end] = emit_rows(unit, loop, scan);
  std::optional<std::pair<MemberFinder, UnitEmitter::Progress>> fused;
  if (!step.lookup_columns.empty()) fused.emplace(MemberFinder(ir, scan), unit.start_counting(loop));
  const UnitEmitter::Local cursor(ir, first, "row");
  BasicBlock* const head = ir.begin("row");
  Value* const row = cursor.get();
  ir.jump_if(ir.CreateICmpEQ(row, end), fused ? unit.save_progress(loop, fused->second) : loop.exhausted);
  const auto column = [&](std::uint32_t number) { return ir.load(row, layout::cell(number)); };
  for (const auto [number, term] : step.checks)
    ir.jump_if(ir.CreateICmpNE(column(number), unit.value_of(term)), loop.next);
  for (const auto& [number, earlier] : step.repeats)
    ir.jump_if(ir.CreateICmpNE(column(number), column(earlier)), loop.next);
  Value* const member = fused ? fused->first.emit_find(row, step.lookup_columns, loop.next) : nullptr;
  for (const auto [number, term] : step.binds) unit.bind(term, column(number));
  if (fused) {
    unit.emit_fused_member(loop, fused->second, member);
  } else {
    unit.emit_only_member(loop);
  }
  ir.SetInsertPoint(loop.next);
  cursor.set(ir.advance(row, step.width * layout::kCellBytes));
  ir.CreateBr(head);
}

}  // namespace hotpack::llvmgen
