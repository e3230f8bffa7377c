// Builds one function: fields of structures, local variables, jumps, and calls of the machine's services.
#pragma once

#include <llvm/IR/IRBuilder.h>
#include <llvm/IR/Module.h>

#include "llvmgen/ir/layout.hpp"

namespace hotpack::llvmgen {

using llvm::BasicBlock;
using llvm::Value;

// Every module has a function of this name.
inline constexpr const char* kFunctionName = "code";
// Only a cluster has these two.
inline constexpr const char* kTrampolineName = "trampoline";
// Stands for the blanks and the points, which follow the code of an instance.
inline constexpr const char* kDataName = "data";

class FunctionBuilder : public llvm::IRBuilder<> {
 public:
  // A variable that becomes a register.
  class Local {
   public:
    Local(FunctionBuilder& builder, llvm::Type* type, const llvm::Twine& name);
    Local(FunctionBuilder& builder, Value* initial, const llvm::Twine& name)
        : Local(builder, initial->getType(), name) {
      set(initial);
    }
    Value* get() const { return builder_->CreateLoad(slot_->getAllocatedType(), slot_); }
    void set(Value* value) const { builder_->CreateStore(value, slot_); }

   private:
    FunctionBuilder* builder_;
    llvm::AllocaInst* slot_;
  };

  explicit FunctionBuilder(llvm::Module& module) : IRBuilder(module.getContext()), module_(module) {}

  // Adds a function to the module, and goes to its start.
  void start_function(llvm::FunctionType* type, const char* name);
  llvm::Function& function() const { return *function_; }
  llvm::Module& module() const { return module_; }
  Value* word(std::uint64_t value) { return getInt64(value); }

  // A structure is a pointer, or a word with its address. Half words are widened.
  Value* load(Value* structure, layout::Field field, const char* name = "");
  void store(Value* structure, layout::Field field, Value* value);
  void increment(Value* structure, layout::Field counter) {
    store(structure, counter, CreateAdd(load(structure, counter), word(1)));
  }
  Value* advance(Value* pointer, std::ptrdiff_t bytes);
  Value* element(Value* array, Value* index, std::size_t bytes);
  template <typename Enum>
  Value* is(Value* value, Enum constant) {
    return CreateICmpEQ(value, word(gc::Word(constant)));
  }

  BasicBlock* block(const char* name) { return BasicBlock::Create(getContext(), name, function_); }
  // Falls into a new block.
  BasicBlock* begin(const char* name);
  // Of a jump being taken.
  enum class Odds : std::uint8_t { Even, Rare, Usual };
  void branch(Value* condition, BasicBlock* target, BasicBlock* otherwise, Odds odds = Odds::Even);
  // Goes on in a new block if the condition is false.
  void jump_if(Value* condition, BasicBlock* target, Odds odds = Odds::Even);
  void jump_unless(Value* condition, BasicBlock* target, Odds odds = Odds::Even) {
    jump_if(CreateNot(condition), target, odds);
  }
  // Emits code that runs only if the condition holds.
  void when(Value* condition, llvm::function_ref<void()> emit, Odds odds = Odds::Even);
  // Makes a block elsewhere, which `emit` must end.
  BasicBlock* aside(const char* name, llvm::function_ref<void()> emit);

  template <typename Result, typename... Parameters>
  llvm::FunctionType* type_of(Result (* /*function*/)(Parameters...)) {
    return llvm::FunctionType::get(type_of<Result>(), {type_of<Parameters>()...}, false);
  }
  // Read from the machine, so that the code holds no address.
  template <typename Function>
  llvm::FunctionCallee callee(Value* machine, layout::Service<Function> service) {
    return {type_of(Function()), load(machine, service.field)};
  }

 protected:
  static constexpr unsigned kHeapAddressSpace = 1;

 private:
  template <typename T>
  llvm::Type* type_of() {
    if constexpr (std::is_void_v<T>) {
      return getVoidTy();
    } else if constexpr (std::is_same_v<T, wam::Rows>) {
      return llvm::StructType::get(getPtrTy(), getPtrTy());
    } else if constexpr (std::is_pointer_v<T>) {
      return getPtrTy(std::is_same_v<T, gc::Cell*> ? kHeapAddressSpace : 0);
    } else {
      static_assert(sizeof(T) == sizeof(gc::Word));
      return getInt64Ty();
    }
  }
  void set_region(llvm::Instruction* access, layout::Region region);

  llvm::Module& module_;
  llvm::Function* function_ = nullptr;
  std::array<llvm::MDNode*, layout::kRegions> region_tags_{};
};

}  // namespace hotpack::llvmgen
