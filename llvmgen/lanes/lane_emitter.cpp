#include "llvmgen/lanes/lane_emitter.hpp"

#include "llvmgen/ir/function_builder.hpp"

namespace hotpack::llvmgen {
namespace {

using cfjit::LaneLoop;
using cfjit::LaneOperands;

class LaneEmitter : FunctionBuilder {
 public:
  LaneEmitter(llvm::Module& module, const LaneLoop& loop) : FunctionBuilder(module), loop_(loop) {}

  void run() {
    start_function(type_of(cfjit::LaneFunction()), kFunctionName);
    function().removeFnAttr(llvm::Attribute::NoImplicitFloat);
    operands_ = function().getArg(0);
    const Local first(*this, word(0), "first");
    BasicBlock* const body = begin("lanes");
    entry_ = body->getSinglePredecessor();
    first_ = first.get();
    loop_.locates() ? locate() : sift();
    Value* const next = CreateAdd(first_, word(LaneLoop::kWidth));
    first.set(next);
    jump_if(CreateICmpULT(next, function().getArg(1)), body, Odds::Usual);
    CreateRetVoid();
  }

 private:
  // Operands are read before the loop.
  Value* array(std::size_t offset, std::size_t index = 0) {
    const InsertPointGuard guard(*this);
    SetInsertPoint(entry_->getTerminator());
    return CreateLoad(getPtrTy(), advance(operands_, std::ptrdiff_t(offset + (index * sizeof(void*)))));
  }
  Value* constant(std::size_t offset) {
    const InsertPointGuard guard(*this);
    SetInsertPoint(entry_->getTerminator());
    return CreateVectorSplat(LaneLoop::kWidth,
                             CreateLoad(getInt32Ty(), advance(operands_, std::ptrdiff_t(offset))));
  }

  llvm::Type* vector_type() { return llvm::FixedVectorType::get(getInt32Ty(), LaneLoop::kWidth); }
  Value* here(Value* items) { return CreateGEP(getInt32Ty(), items, first_); }
  Value* read(Value* items) { return CreateAlignedLoad(vector_type(), here(items), kItemAlignment); }
  void write(Value* items, Value* vector) { CreateAlignedStore(vector, here(items), kItemAlignment); }
  // No index reaches 2^31, so they may stay 32 bits wide.
  Value* gather(Value* items, Value* indexes) {
    return CreateMaskedGather(vector_type(), CreateGEP(getInt32Ty(), items, indexes), kItemAlignment);
  }

  Value* entries() {
    const auto value = [&](std::size_t index) { return read(array(offsetof(LaneOperands, values), index)); };
    if (loop_.kind == LaneLoop::Kind::Locate) {
      return CreateBinaryIntrinsic(llvm::Intrinsic::umin,
                                   CreateSub(value(0), constant(offsetof(LaneOperands, lowest))),
                                   constant(offsetof(LaneOperands, size)));
    }
    Value* const multiplier = constant(offsetof(LaneOperands, multiplier));
    Value* hash = CreateMul(value(0), multiplier);
    for (std::size_t index = 1; index < loop_.values; ++index)
      hash = CreateMul(CreateAdd(hash, value(index)), multiplier);
    return CreateLShr(hash, constant(offsetof(LaneOperands, shift)));
  }

  void locate() {
    Value* const found = entries();
    Value* const starts = array(offsetof(LaneOperands, starts));
    write(array(offsetof(LaneOperands, begins)), gather(starts, found));
    write(array(offsetof(LaneOperands, ends)), gather(advance(starts, sizeof(std::uint32_t)), found));
  }

  // The filter is read as half words, and the row's bit is shifted into the sign.
  Value* is_in_filter(Value* rows) {
    constexpr unsigned kRowsPerHalfWordLog = 5;
    Value* const bits = gather(array(offsetof(LaneOperands, filter)), CreateLShr(rows, kRowsPerHalfWordLog));
    Value* const last_bit = constant(offsetof(LaneOperands, last_bit));
    return CreateIsNeg(CreateShl(bits, CreateSub(last_bit, CreateAnd(rows, last_bit))));
  }

  void sift() {
    Value* const places = array(offsetof(LaneOperands, rows));
    Value* const rows = gather(array(offsetof(LaneOperands, order)), read(places));
    write(places, rows);
    Value* passed = CreateVectorSplat(LaneLoop::kWidth, getTrue());
    if (loop_.kind == LaneLoop::Kind::SiftFiltered) passed = is_in_filter(rows);
    for (std::size_t index = 0; index < loop_.values; ++index) {
      Value* const wanted =
          gather(array(offsetof(LaneOperands, values), index), read(array(offsetof(LaneOperands, lanes))));
      passed = CreateAnd(passed,
                         CreateICmpEQ(gather(array(offsetof(LaneOperands, columns), index), rows), wanted));
    }
    CreateStore(CreateBitCast(passed, getIntNTy(LaneLoop::kWidth)),
                CreateGEP(getInt8Ty(), array(offsetof(LaneOperands, passed)), CreateLShr(first_, 3)));
  }

  static inline const llvm::Align kItemAlignment{alignof(std::uint32_t)};

  const LaneLoop& loop_;
  Value* operands_ = nullptr;
  BasicBlock* entry_ = nullptr;
  // The first lane or candidate of this round.
  Value* first_ = nullptr;
};

}  // namespace

void emit_lane_loop(llvm::Module& module, const cfjit::LaneLoop& loop) { LaneEmitter(module, loop).run(); }

}  // namespace hotpack::llvmgen
