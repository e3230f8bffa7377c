#include "llvmgen/ir/lookups.hpp"

#include "llvmgen/ir/cells.hpp"

namespace hotpack::llvmgen {
namespace {

using gc::Cell;

// wam::Axis::entry, without the first entry.
Value* emit_distance(FunctionBuilder& ir, Value* axis, Value* key) {
  Value* const distance = rotate_right(ir, ir.CreateSub(key, ir.load(axis, layout::kLowest)), Cell::kTagBits);
  return ir.CreateBinaryIntrinsic(llvm::Intrinsic::umin, distance, ir.load(axis, layout::kAxisSize));
}

}  // namespace

RangeValues emit_find_range(FunctionBuilder& ir, wam::IndexKind kind, Value* view,
                            llvm::ArrayRef<Value*> keys) {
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

// An index takes the known columns in order, so it is mostly on the first input or the first two. Those are
// inline.
std::pair<Value*, Value*> emit_find_rows(FunctionBuilder& ir, Value* machine, const TableCall& call,
                                         llvm::function_ref<Value*()> call_service) {
  const FunctionBuilder::Local first(ir, ir.getPtrTy(), "first_row");
  const FunctionBuilder::Local end(ir, ir.getPtrTy(), "end_of_rows");
  const std::size_t row_bytes = wam::Table::width_for(call.arity, call.per_model) * sizeof(Cell);
  BasicBlock* const found = ir.block("rows");
  BasicBlock* const by_service = ir.aside("other_index", [&] {
    Value* const registers = ir.load(machine, layout::kRegisters);
    std::vector<Value*> arguments(call.arity, ir.word(Cell::slot(0).bits()));
    for (const auto& [column, value] : call.inputs) arguments[column] = value;
    for (std::size_t column = 0; column < call.arity; ++column)
      ir.store(registers, layout::machine_register(column), arguments[column]);
    Value* const rows = call_service();
    first.set(ir.CreateExtractValue(rows, 0));
    end.set(ir.CreateExtractValue(rows, 1));
    ir.CreateBr(found);
  });
  std::vector<std::pair<std::size_t, Value*>> keys = call.inputs;
  if (call.per_model) keys.emplace(keys.begin(), call.arity, ir.load(machine, layout::kModel));
  if (!keys.empty() && (call.inputs.empty() || call.inputs.back().first < wam::Table::kQuickColumns)) {
    llvm::LoadInst* const index = ir.CreateLoad(
        ir.getPtrTy(), ir.element(ir.advance(call.table, layout::kQuickIndexes), call.known, sizeof(void*)),
        "index");
    index->setAtomic(llvm::AtomicOrdering::Acquire);
    ir.jump_if(ir.CreateIsNull(index), by_service, FunctionBuilder::Odds::Rare);
    Value* const signature = ir.load(index, layout::kSignature);
    Value* const view = ir.advance(index, layout::kViewOfIndex);
    for (std::size_t count = std::min<std::size_t>(keys.size(), 2); count > 0; --count) {
      const wam::IndexKind kind = count == 2 ? wam::IndexKind::DensePair : wam::IndexKind::Dense;
      BasicBlock* const probe = ir.aside("probe", [&] {
        const auto [begin, stop] =
            emit_find_range(ir, kind, view, {keys.front().second, keys[count - 1].second});
        if (count < keys.size()) {
          ir.jump_if(ir.CreateICmpUGT(ir.CreateSub(stop, begin), ir.word(wam::Table::kLongScan)), by_service,
                     FunctionBuilder::Odds::Rare);
        }
        first.set(ir.element(ir.load(view, layout::kRows), begin, row_bytes));
        end.set(ir.element(ir.load(view, layout::kRows), stop, row_bytes));
        ir.CreateBr(found);
      });
      ir.jump_if(
          ir.is(signature, wam::Index::signature(kind, keys.front().first, count == 2 ? keys[1].first : 0)),
          probe, FunctionBuilder::Odds::Usual);
    }
  }
  ir.CreateBr(by_service);
  ir.SetInsertPoint(found);
  return {first.get(), end.get()};
}

}  // namespace hotpack::llvmgen
