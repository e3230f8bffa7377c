// Builds the function of a pack's branch: embedded terms, calls that may collect, and what every kind of
// branch does with its children and its budget.
// Invariant: a heap pointer is held only in its local here, which every call that may collect lists in
// its statepoint and sets again from the relocated value.
#pragma once

#include <map>

#include "llvmgen/ir/function_builder.hpp"

namespace hotpack::llvmgen {

class BranchBuilder : public FunctionBuilder {
 public:
  // The function's first parameters are those of a wam::BranchEntry.
  template <typename Function>
  BranchBuilder(llvm::Module& module, Function signature) : FunctionBuilder(module) {
    start(type_of(signature));
  }

  Value* context() const { return function().getArg(0); }
  Value* root() const { return function().getArg(1); }
  Value* machine() { return advance(context(), -layout::kContext); }
  // Counts the entry, and reads what the rest needs of the current example.
  void enter();
  Value* serial() const { return serial_; }
  Value* example_bit() const { return bit_; }

  // The heap pointer that an instance has at this patch point.
  Value* embed(std::uint32_t term);
  // Keeps a heap pointer up to date from now on.
  void hold(std::uint32_t term, Value* pointer) { held_.try_emplace(term, *this, pointer, "term"); }
  void drop_held() { held_.clear(); }
  bool holds(std::uint32_t term) const { return held_.contains(term); }
  Value* held(std::uint32_t term) const { return held_.at(term).get(); }
  Value* call_collecting(llvm::FunctionCallee callee, llvm::ArrayRef<Value*> arguments);

  // Returns wam::kStopped.
  BasicBlock* stopped();
  void charge(Value* inferences);
  void mark_reached(Value* node);
  Value* is_closed(Value* branch);
  // Adds the conflicts of a finished branch to `below`.
  void report(Value* branch, Value* conflicts, const Local& below);
  // Runs the open branches of a node through their entries.
  void run_children(Value* node, const Local& below);
  // Of a branch that has run out of solutions. `conflicts` are those of its children, over all solutions.
  Value* conflicts_when_exhausted(Value* branch, Value* conflicts);
  // Whether its children, whose conflicts are `below`, have a use for another solution.
  Value* wants_another(Value* branch, Value* below);

 private:
  void start(llvm::FunctionType* type);
  void stop_if_stopped(Value* conflicts);

  Value* serial_ = nullptr;
  Value* bit_ = nullptr;
  BasicBlock* stopped_ = nullptr;
  std::map<std::uint32_t, Local> held_;
};

}  // namespace hotpack::llvmgen
