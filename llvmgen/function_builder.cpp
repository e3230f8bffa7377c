#include "llvmgen/function_builder.hpp"

#include <llvm/IR/MDBuilder.h>
#include <llvm/IR/Module.h>

namespace hotpack::llvmgen {

FunctionBuilder::Local::Local(FunctionBuilder& builder, Value* initial, const char* name)
    : builder_(&builder) {
  BasicBlock& entry = builder.function().getEntryBlock();
  slot_ = llvm::IRBuilder<>(&entry, entry.begin()).CreateAlloca(initial->getType(), nullptr, name);
  set(initial);
}

FunctionBuilder::FunctionBuilder(llvm::Module& module)
    : IRBuilder(module.getContext()),
      function_(llvm::Function::Create(type_of(wam::BranchEntry()), llvm::Function::ExternalLinkage,
                                       kUnitName, module)) {
  function_->setGC("statepoint-example");
  function_->setDoesNotThrow();
  // The collector walks frame pointers; and a jump table would be data outside the code.
  function_->addFnAttr("frame-pointer", "all");
  function_->addFnAttr("no-jump-tables", "true");
  SetInsertPoint(block("entry"));
}

Value* FunctionBuilder::load(Value* record, layout::Field field, const char* name) {
  Value* const address = advance(record, field.offset);
  switch (field.type) {
    case layout::Field::Type::HalfWord:
      return CreateZExt(CreateLoad(getInt32Ty(), address), getInt64Ty(), name);
    case layout::Field::Type::Pointer: return CreateLoad(getPtrTy(), address, name);
    case layout::Field::Type::Double: return CreateLoad(getDoubleTy(), address, name);
    default: return CreateLoad(getInt64Ty(), address, name);
  }
}

void FunctionBuilder::store(Value* record, layout::Field field, Value* value) {
  CreateStore(value, advance(record, field.offset));
}

Value* FunctionBuilder::element(Value* array, Value* index, std::size_t bytes) {
  return CreateInBoundsGEP(getInt8Ty(), array, CreateMul(index, word(bytes)));
}

BasicBlock* FunctionBuilder::begin(const char* name) {
  BasicBlock* const next = block(name);
  CreateBr(next);
  SetInsertPoint(next);
  return next;
}

void FunctionBuilder::jump_if(Value* condition, BasicBlock* target, Odds odds) {
  BasicBlock* const otherwise = block("");
  CreateCondBr(condition, target, otherwise,
               odds == Odds::Rare ? llvm::MDBuilder(getContext()).createUnlikelyBranchWeights() : nullptr);
  SetInsertPoint(otherwise);
}

Value* FunctionBuilder::embed(std::uint32_t term) {
  llvm::CallInst* const patch_point = CreateIntrinsic(
      getInt64Ty(), llvm::Intrinsic::experimental_patchpoint,
      {word(term), getInt32(layout::kPatchBytes), llvm::ConstantPointerNull::get(getPtrTy()), getInt32(0)});
  patch_point->setCallingConv(llvm::CallingConv::AnyReg);
  return CreateIntToPtr(patch_point, getPtrTy(kHeapAddressSpace));
}

Value* FunctionBuilder::call_collecting(llvm::FunctionCallee callee, llvm::ArrayRef<Value*> arguments) {
  std::vector<Value*> live;
  live.reserve(held_.size());
  for (const auto& [term, local] : held_) live.push_back(local.get());
  llvm::CallInst* const statepoint =
      CreateGCStatepointCall(layout::kSafepointId, 0, callee, arguments, std::nullopt, live);
  Value* const result = CreateGCResult(statepoint, callee.getFunctionType()->getReturnType());
  int position = 0;
  for (const auto& [term, local] : held_) {
    local.set(CreateGCRelocate(statepoint, position, position, getPtrTy(kHeapAddressSpace)));
    ++position;
  }
  return result;
}

}  // namespace hotpack::llvmgen
