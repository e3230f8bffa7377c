#include "llvmgen/ir/function_builder.hpp"

#include <llvm/IR/MDBuilder.h>

namespace hotpack::llvmgen {

FunctionBuilder::Local::Local(FunctionBuilder& builder, llvm::Type* type, const llvm::Twine& name)
    : builder_(&builder) {
  BasicBlock& entry = builder.function().getEntryBlock();
  slot_ = llvm::IRBuilder<>(&entry, entry.begin()).CreateAlloca(type, nullptr, name);
}

void FunctionBuilder::start_function(llvm::FunctionType* type, const char* name) {
  function_ = llvm::Function::Create(type, llvm::Function::ExternalLinkage, name, module_);
  function_->setDSOLocal(true);
  function_->setDoesNotThrow();
  // A jump table, or a vector of constants, would be data outside the code.
  function_->addFnAttr("no-jump-tables", "true");
  function_->addFnAttr(llvm::Attribute::NoImplicitFloat);
  SetInsertPoint(block("entry"));
}

void FunctionBuilder::set_region(llvm::Instruction* access, layout::Region region) {
  llvm::MDNode*& tag = region_tags_[std::size_t(region)];
  if (tag == nullptr) {
    llvm::MDBuilder metadata(getContext());
    llvm::MDNode* const type =
        metadata.createTBAAScalarTypeNode(std::to_string(int(region)), metadata.createTBAARoot("regions"));
    tag = metadata.createTBAAStructTagNode(type, type, 0);
  }
  access->setMetadata(llvm::LLVMContext::MD_tbaa, tag);
}

Value* FunctionBuilder::load(Value* structure, layout::Field field, const char* name) {
  llvm::Type* const types[] = {getInt64Ty(), getInt32Ty(), getPtrTy(), getDoubleTy()};
  llvm::LoadInst* const loaded = CreateLoad(types[int(field.type)], advance(structure, field.offset), name);
  set_region(loaded, field.region);
  return field.type == layout::Field::Type::HalfWord ? CreateZExt(loaded, getInt64Ty()) : loaded;
}

void FunctionBuilder::store(Value* structure, layout::Field field, Value* value) {
  set_region(CreateStore(value, advance(structure, field.offset)), field.region);
}

Value* FunctionBuilder::advance(Value* pointer, std::ptrdiff_t bytes) {
  if (pointer->getType()->isIntegerTy()) pointer = CreateIntToPtr(pointer, getPtrTy());
  return bytes == 0 ? pointer : CreateGEP(getInt8Ty(), pointer, word(static_cast<std::uint64_t>(bytes)));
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

void FunctionBuilder::branch(Value* condition, BasicBlock* target, BasicBlock* otherwise, Odds odds) {
  llvm::MDBuilder metadata(getContext());
  llvm::MDNode* weights = nullptr;
  if (odds == Odds::Rare) weights = metadata.createUnlikelyBranchWeights();
  if (odds == Odds::Usual) weights = metadata.createLikelyBranchWeights();
  CreateCondBr(condition, target, otherwise, weights);
}

void FunctionBuilder::jump_if(Value* condition, BasicBlock* target, Odds odds) {
  BasicBlock* const otherwise = block("");
  branch(condition, target, otherwise, odds);
  SetInsertPoint(otherwise);
}

void FunctionBuilder::when(Value* condition, llvm::function_ref<void()> emit, Odds odds) {
  BasicBlock* const then = block("");
  BasicBlock* const after = block("");
  branch(condition, then, after, odds);
  SetInsertPoint(then);
  emit();
  CreateBr(after);
  SetInsertPoint(after);
}

BasicBlock* FunctionBuilder::aside(const char* name, llvm::function_ref<void()> emit) {
  const InsertPointGuard guard(*this);
  BasicBlock* const start = block(name);
  SetInsertPoint(start);
  emit();
  return start;
}

}  // namespace hotpack::llvmgen
