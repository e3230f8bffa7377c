// Builds the function of a cluster: its registers, its blanks and points, and its ways out.
//
// The function takes the machine, the heap top, the fuel, the first arguments, and the number of the point at
// which to start. It saves no register and ends in a jump, so recursion never uses the C stack.
// Invariant: it holds terms in registers only between safe points, so it needs no stack maps.
#pragma once

#include "llvmgen/ir/function_builder.hpp"

namespace hotpack::llvmgen {

class RuleBuilder : public FunctionBuilder {
 public:
  // Leaves the builder where the predicate's entry goes on.
  RuleBuilder(llvm::Module& module, std::uint32_t blanks);
  // Returns the live slots of each point.
  std::vector<std::uint32_t> finish();

  Value* machine() const { return function().getArg(0); }
  Value* get(layout::Field of_machine, const char* name = "") { return load(machine(), of_machine, name); }
  void put(layout::Field of_machine, Value* value) { store(machine(), of_machine, value); }
  // Of the call that entered the predicate.
  Value* argument(std::size_t position);
  Value* read_register(std::size_t number) {
    return load(get(layout::kRegisters), layout::machine_register(number));
  }
  void write_register(std::size_t number, Value* value) {
    store(get(layout::kRegisters), layout::machine_register(number), value);
  }
  void write_registers(llvm::ArrayRef<Value*> values);

  Value* blank(gc::Word number);
  Value* blank_pointer(gc::Word number) { return CreateIntToPtr(blank(number), getPtrTy()); }
  // Makes a block a place where other code can come in. Returns the code of its wam::NativePoint.
  Value* add_point(BasicBlock* target, std::size_t live_slots);

  Value* heap_top() const { return heap_top_.get(); }
  void set_heap_top(Value* top) const { heap_top_.set(top); }
  // The heap's slack covers what one stretch between two checks can allocate.
  Value* allocate(std::size_t cells);
  Value* new_variable();

  // It is settled only at the next check.
  void charge(std::int64_t inferences);
  Value* is_out_of_fuel() { return CreateICmpSLT(fuel_.get(), word(0)); }
  // Also true when a collection may be due.
  Value* is_interrupted();

  // For a service that may charge, but neither allocates nor makes the rule leave.
  template <typename Function>
  Value* call_quiet(layout::Service<Function> service, std::vector<Value*> arguments) {
    put(layout::kFuel.within(layout::kContext), fuel_.get());
    arguments.insert(arguments.begin(), machine());
    Value* const result = CreateCall(callee(machine(), service), arguments);
    fuel_.set(get(layout::kFuel.within(layout::kContext)));
    return result;
  }
  // For any other. Leaves the function if the service says so.
  template <typename Function>
  Value* call(layout::Service<Function> service, std::vector<Value*> arguments = {}) {
    put(layout::kHeapTop, heap_top());
    return resume_after(call_quiet(service, std::move(arguments)));
  }

  // These end the block. The first two go to native code or bytecode, whichever is there.
  void go_to(Value* code);
  void call_entry(Value* native, llvm::ArrayRef<Value*> arguments);
  void leave(Value* bytecode);
  // Blocks that go to the continuation, to the newest real choice point, and to the end of the run.
  BasicBlock* proceed();
  BasicBlock* backtrack();
  BasicBlock* out_of_memory();

 private:
  llvm::FunctionType* function_type();
  // The first local calls it, since locals need a function.
  llvm::Function& start();
  void save_registers();
  Value* resume_after(Value* result);
  void jump_to_point(Value* code, Value* number, llvm::ArrayRef<Value*> arguments);
  void emit_trampoline();

  std::uint32_t blanks_;
  llvm::GlobalVariable* data_;
  Local heap_top_{*this, start().getArg(1), "heap_top"};
  Local fuel_{*this, function().getArg(2), "fuel"};
  Local destination_{*this, getPtrTy(), "destination"};
  BasicBlock* dispatch_;
  std::vector<BasicBlock*> points_;
  std::vector<std::uint32_t> live_slots_{0};
  // Each is made when first needed.
  BasicBlock* leave_ = nullptr;
  BasicBlock* left_ = nullptr;
  BasicBlock* proceed_ = nullptr;
  BasicBlock* backtrack_ = nullptr;
  BasicBlock* out_of_memory_ = nullptr;
};

}  // namespace hotpack::llvmgen
