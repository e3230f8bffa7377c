#include "llvmgen/steps/accumulation.hpp"

#include "llvmgen/ir/cells.hpp"

namespace hotpack::llvmgen {
namespace {

using wam::AccumulatorKind;

Value* as_double(FunctionBuilder& ir, Value* bits) { return ir.CreateBitCast(bits, ir.getDoubleTy()); }
Value* integer_in(FunctionBuilder& ir, Value* cell) { return ir.CreateAShr(cell, gc::Cell::kTagBits); }

// The bits of a small float's double, rotated so that its sign is the lowest.
Value* rotated_float_in(FunctionBuilder& ir, Value* cell) {
  Value* const payload = ir.CreateLShr(cell, gc::Cell::kTagBits);
  return ir.CreateSelect(ir.CreateICmpULE(payload, ir.word(1)), payload,
                         ir.CreateAdd(payload, ir.word(gc::Cell::kFloatBias)));
}

}  // namespace

void AccumulationEmitter::load_totals(const cfjit::Shape& shape) {
  if (std::ranges::count(shape.steps, cfjit::StepKind::Accumulation, &cfjit::StepShape::kind) == 0) return;
  base_ = ir_.load(ir_.machine(), layout::kTotals, "totals");
  one_ = ir_.load(ir_.machine(), layout::kOne, "one");
  infinity_ = ir_.load(ir_.machine(), layout::kInfinity, "infinity");
  std::span<const cfjit::StepShape> steps = shape.steps;
  load_subtree(steps, ir_.root());
}

void AccumulationEmitter::load_subtree(std::span<const cfjit::StepShape>& steps, Value* branch) {
  const cfjit::StepShape& step = steps.front();
  steps = steps.subspan(1);
  for (std::size_t at = 0; branch != nullptr && at < step.accumulators.size(); ++at) {
    Totals& totals = held_[&step].emplace_back(in_memory(branch, at));
    const AccumulatorKind kind = step.accumulators[at].first;
    for (std::size_t number = 0; kind <= AccumulatorKind::Min && number < wam::totals_of(kind); ++number)
      totals.registers.emplace_back(ir_, ir_.load(totals.address, layout::total(number)), "total");
  }
  const bool is_fused = !step.lookup_columns.empty() || step.kind == cfjit::StepKind::ThresholdSearch;
  Value* const first = branch == nullptr || is_fused || step.inlined_children == 0
                           ? nullptr
                           : ir_.load(ir_.load(branch, layout::kMembers), layout::kFirstBranch);
  for (std::uint32_t child = 0; child < step.inlined_children; ++child)
    load_subtree(steps, first != nullptr ? ir_.advance(first, child * layout::kBranchBytes) : nullptr);
}

void AccumulationEmitter::store_totals() {
  for (const auto& [step, of_step] : held_) {
    for (const auto& [address, registers] : of_step) {
      for (std::size_t number = 0; number < registers.size(); ++number)
        ir_.store(address, layout::total(number), registers[number].get());
    }
  }
}

Value* AccumulationEmitter::place_of(Value* branch, std::size_t accumulator) {
  Value* const all = ir_.load(ir_.load(branch, layout::kOperands), layout::kAccumulators);
  return ir_.load(all, layout::kPlace.within(std::ptrdiff_t(accumulator) * layout::kAccumulatorBytes),
                  "place");
}

AccumulationEmitter::Totals AccumulationEmitter::in_memory(Value* branch, std::size_t accumulator) {
  return {ir_.element(base_, place_of(branch, accumulator), sizeof(double))};
}

void AccumulationEmitter::update(const Totals& totals, std::size_t number,
                                 llvm::function_ref<Value*(Value*)> change) {
  if (!totals.registers.empty()) return totals.registers[number].set(change(totals.registers[number].get()));
  ir_.store(totals.address, layout::total(number), change(ir_.load(totals.address, layout::total(number))));
}

void AccumulationEmitter::add(const Totals& totals, std::size_t number, Value* amount) {
  update(totals, number, [&](Value* total) { return ir_.CreateFAdd(total, amount); });
}

void AccumulationEmitter::raise(const Totals& totals, std::size_t number, Value* rank) {
  update(totals, number,
         [&](Value* total) { return ir_.CreateSelect(ir_.CreateFCmpOGT(total, rank), total, rank); });
}

// A column nearly always holds one type, so these jumps are foreseen.
void AccumulationEmitter::by_type(Value* cell, llvm::function_ref<void()> for_integer,
                                  llvm::function_ref<void()> for_float,
                                  llvm::function_ref<void()> for_other) {
  BasicBlock* const end = ir_.block("added");
  const auto aside = [&](const char* name, llvm::function_ref<void()> emit) {
    return ir_.aside(name, [&] {
      emit();
      ir_.CreateBr(end);
    });
  };
  ir_.jump_if(has_tag(ir_, cell, gc::Tag::Float), aside("float", for_float));
  ir_.branch(has_tag(ir_, cell, gc::Tag::Int), aside("integer", for_integer), aside("spoilt", for_other),
             FunctionBuilder::Odds::Usual);
  ir_.SetInsertPoint(end);
}

void AccumulationEmitter::emit_sum(const Totals& totals, Value* cell) {
  const auto add_number = [&](Value* number, Value* magnitude) {
    add(totals, 0, number);
    add(totals, 1, magnitude);
  };
  const auto for_integer = [&] {
    Value* const integer = integer_in(ir_, cell);
    Value* const magnitude = ir_.CreateBinaryIntrinsic(llvm::Intrinsic::abs, integer, ir_.getFalse());
    add_number(ir_.CreateSIToFP(integer, ir_.getDoubleTy()), ir_.CreateSIToFP(magnitude, ir_.getDoubleTy()));
  };
  const auto for_float = [&] {
    Value* const rotated = rotated_float_in(ir_, cell);
    add_number(as_double(ir_, rotate_right(ir_, rotated, 1)), as_double(ir_, ir_.CreateLShr(rotated, 1)));
    add(totals, 2, one_);
  };
  by_type(cell, for_integer, for_float, [&] { add_number(infinity_, infinity_); });
}

void AccumulationEmitter::emit_extreme(const Totals& totals, Value* cell, bool is_least) {
  const auto raise_to = [&](std::size_t number, Value* order) {
    raise(totals, number,
          as_double(ir_, ir_.CreateAdd(is_least ? ir_.CreateNot(order) : order, ir_.word(wam::kRankOfZero))));
  };
  const auto for_float = [&] {
    Value* const sign = ir_.CreateAShr(ir_.CreateShl(cell, 63 - gc::Cell::kTagBits), 63);
    raise_to(1, ir_.CreateXor(ir_.CreateLShr(cell, gc::Cell::kTagBits + 1), sign));
  };
  by_type(cell, [&] { raise_to(0, integer_in(ir_, cell)); }, for_float, [&] { raise(totals, 0, infinity_); });
}

void AccumulationEmitter::emit_best(const Totals& totals, std::span<Value* const> cells, bool is_least) {
  constexpr std::uint64_t kExact = std::uint64_t{1} << 53;
  const Local number(ir_, infinity_, "number");
  const auto for_integer = [&] {
    Value* const integer = integer_in(ir_, cells[0]);
    ir_.when(ir_.CreateICmpULT(ir_.CreateAdd(integer, ir_.word(kExact - 1)), ir_.word((2 * kExact) - 1)),
             [&] {
               number.set(ir_.CreateSIToFP(is_least ? ir_.CreateNeg(integer) : integer, ir_.getDoubleTy()));
             });
  };
  const auto for_float = [&] {
    number.set(as_double(
        ir_, rotate_right(ir_, ir_.CreateXor(rotated_float_in(ir_, cells[0]), is_least ? 1 : 0), 1)));
  };
  by_type(cells[0], for_integer, for_float, [] {});
  const auto bits = [&](std::size_t at) { return ir_.load(totals.address, layout::total(at).as_word()); };
  Value* const best = ir_.load(totals.address, layout::total(0), "best");
  Value* const wins_tie =
      ir_.CreateAnd(ir_.CreateFCmpOEQ(number.get(), best), ir_.CreateICmpULT(cells[1], bits(2)));
  ir_.when(ir_.CreateOr({ir_.CreateIsNull(bits(1)), ir_.CreateFCmpOGT(number.get(), best), wins_tie}), [&] {
    ir_.store(totals.address, layout::total(0), number.get());
    for (std::size_t at = 0; at < cells.size(); ++at)
      ir_.store(totals.address, layout::total(at + 1), cells[at]);
  });
}

void AccumulationEmitter::emit_log(Value* place, std::span<Value* const> cells) {
  Value* const log = ir_.element(ir_.load(ir_.machine(), layout::kLogs), place, layout::kLogBytes);
  Value* const size = ir_.load(log, layout::kLogSize, "size");
  Value* const after = ir_.CreateAdd(size, ir_.word(cells.size()));
  ir_.store(log, layout::kLogSize, after);
  const auto append = [&] {
    Value* const entry = ir_.element(ir_.load(log, layout::kLogCells), size, layout::kCellBytes);
    for (std::size_t at = 0; at < cells.size(); ++at)
      ir_.store(entry, layout::cell(at, layout::Region::Totals), cells[at]);
  };
  ir_.when(ir_.CreateICmpULE(after, ir_.load(log, layout::kLogCapacity)), append,
           FunctionBuilder::Odds::Usual);
}

void AccumulationEmitter::emit(const cfjit::StepShape& step, Value* branch,
                               std::span<Value* const> arguments) {
  const auto held = held_.find(&step);
  for (std::size_t at = 0; at < step.accumulators.size(); ++at) {
    const auto [kind, count] = step.accumulators[at];
    const std::span<Value* const> cells = arguments.first(count);
    arguments = arguments.subspan(count);
    const Totals totals = held != held_.end() ? held->second[at] : in_memory(branch, at);
    switch (kind) {
      case AccumulatorKind::Count: add(totals, 0, one_); break;
      case AccumulatorKind::Sum: emit_sum(totals, cells[0]); break;
      case AccumulatorKind::Max:
      case AccumulatorKind::Min: emit_extreme(totals, cells[0], kind == AccumulatorKind::Min); break;
      case AccumulatorKind::Greatest:
      case AccumulatorKind::Least: emit_best(totals, cells, kind == AccumulatorKind::Least); break;
      case AccumulatorKind::Log: emit_log(place_of(branch, at), cells); break;
    }
  }
}

}  // namespace hotpack::llvmgen
