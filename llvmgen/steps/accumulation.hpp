// The accumulations of a unit as LLVM IR; see wam/pack/accumulators.hpp.
//
// One that no fused step leads to is the same branch on every row. Its counts, sums and extremes are read
// when the unit starts, stay in registers, and are written when it ends. The others are in memory, where the
// member that a row has picked says.
#pragma once

#include "cfjit/shapes/shape.hpp"
#include "llvmgen/steps/branch_builder.hpp"

namespace hotpack::llvmgen {

class AccumulationEmitter {
 public:
  explicit AccumulationEmitter(BranchBuilder& ir) : ir_(ir) {}

  // At the start of the unit, and before it returns.
  void load_totals(const cfjit::Shape& shape);
  void store_totals();
  // `arguments` are the values of the step's keys.
  void emit(const cfjit::StepShape& step, Value* branch, std::span<Value* const> arguments);

 private:
  using Local = FunctionBuilder::Local;

  // Those of one accumulator.
  struct Totals {
    Value* address;
    // Empty if they stay in memory.
    std::vector<Local> registers = {};
  };

  // Takes a step from the front, and then those that it inlines. `branch` is null below a fused step.
  void load_subtree(std::span<const cfjit::StepShape>& steps, Value* branch);
  Value* place_of(Value* branch, std::size_t accumulator);
  Totals in_memory(Value* branch, std::size_t accumulator);
  void update(const Totals& totals, std::size_t number, llvm::function_ref<Value*(Value*)> change);
  void add(const Totals& totals, std::size_t number, Value* amount);
  void raise(const Totals& totals, std::size_t number, Value* rank);
  void by_type(Value* cell, llvm::function_ref<void()> for_integer, llvm::function_ref<void()> for_float,
               llvm::function_ref<void()> for_other);
  void emit_sum(const Totals& totals, Value* cell);
  void emit_extreme(const Totals& totals, Value* cell, bool is_least);
  void emit_best(const Totals& totals, std::span<Value* const> cells, bool is_least);
  void emit_log(Value* place, std::span<Value* const> cells);

  BranchBuilder& ir_;
  Value* base_ = nullptr;
  Value* one_ = nullptr;
  Value* infinity_ = nullptr;
  // By step, and then by accumulator.
  std::map<const cfjit::StepShape*, std::vector<Totals>> held_;
};

}  // namespace hotpack::llvmgen
