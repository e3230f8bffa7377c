// Builds the one function of a unit: fields of records, local variables, embedded terms, and calls.
// Invariant: a heap pointer is held only in its local here, which every call that may collect lists in
// its statepoint and sets again from the relocated value.
#pragma once

#include <llvm/IR/IRBuilder.h>

#include <map>

#include "llvmgen/layout.hpp"

namespace hotpack::llvmgen {

using llvm::BasicBlock;
using llvm::Value;

inline constexpr const char* kUnitName = "unit";

class FunctionBuilder : public llvm::IRBuilder<> {
 public:
  // A variable that becomes a register.
  class Local {
   public:
    Local(FunctionBuilder& builder, Value* initial, const char* name);
    Value* get() const { return builder_->CreateLoad(slot_->getAllocatedType(), slot_); }
    void set(Value* value) const { builder_->CreateStore(value, slot_); }

   private:
    FunctionBuilder* builder_;
    llvm::AllocaInst* slot_;
  };

  explicit FunctionBuilder(llvm::Module& module);

  llvm::Function& function() const { return *function_; }
  Value* word(std::uint64_t value) { return getInt64(value); }

  // Half words are widened.
  Value* load(Value* record, layout::Field field, const char* name = "");
  void store(Value* record, layout::Field field, Value* value);
  Value* advance(Value* pointer, std::size_t bytes) {
    return CreateConstInBoundsGEP1_64(getInt8Ty(), pointer, bytes);
  }
  Value* element(Value* array, Value* index, std::size_t bytes);

  BasicBlock* block(const char* name) { return BasicBlock::Create(getContext(), name, function_); }
  // Falls into a new block.
  BasicBlock* begin(const char* name);
  enum class Odds : std::uint8_t { Even, Rare };
  // Goes on in a new block if the condition is false.
  void jump_if(Value* condition, BasicBlock* target, Odds odds = Odds::Even);
  void jump_unless(Value* condition, BasicBlock* target) { jump_if(CreateNot(condition), target); }

  // The heap pointer that an instance has at this patch point.
  Value* embed(std::uint32_t term);
  // Embeds a term here, and keeps it up to date from now on.
  void hold(std::uint32_t term) {
    if (!held_.contains(term)) held_.try_emplace(term, *this, embed(term), "term");
  }
  Value* held(std::uint32_t term) const { return held_.at(term).get(); }

  template <typename Result, typename... Parameters>
  llvm::FunctionType* type_of(Result (* /*function*/)(Parameters...)) {
    return llvm::FunctionType::get(type_of<Result>(), {type_of<Parameters>()...}, false);
  }
  // A runtime function, by its address: the code stays free of relocations.
  template <typename Function>
  llvm::FunctionCallee callee(Function function) {
    return {type_of(function), CreateIntToPtr(word(std::bit_cast<std::uint64_t>(function)), getPtrTy())};
  }
  Value* call_collecting(llvm::FunctionCallee callee, llvm::ArrayRef<Value*> arguments);

 private:
  static constexpr unsigned kHeapAddressSpace = 1;

  template <typename T>
  llvm::Type* type_of() {
    if constexpr (std::is_void_v<T>) {
      return getVoidTy();
    } else if constexpr (std::is_pointer_v<T>) {
      return getPtrTy(std::is_same_v<T, gc::Cell*> ? kHeapAddressSpace : 0);
    } else {
      static_assert(sizeof(T) == sizeof(gc::Word));
      return getInt64Ty();
    }
  }

  llvm::Function* function_;
  std::map<std::uint32_t, Local> held_;
};

}  // namespace hotpack::llvmgen
