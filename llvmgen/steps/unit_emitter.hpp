// A shape as LLVM IR: nested loops, with values in registers. This is what all steps share, as
// wam/instructions/pack_ops.hpp is; each kind writes its own loop with it.
#pragma once

#include "llvmgen/steps/accumulation.hpp"

namespace hotpack::llvmgen {

class UnitEmitter {
 public:
  using Local = FunctionBuilder::Local;

  // One step's loop over its solutions.
  struct Loop {
    const cfjit::StepShape& step;
    Value* branch;
    Value* members;
    Local conflicts;
    Local result;
    // Tries the next solution; has run out of them; leaves with `result`.
    BasicBlock* next;
    BasicBlock* exhausted;
    BasicBlock* done;
  };

  // Counts the closed members of a fused step.
  struct Progress {
    Local count;
    Value* complete;
  };

  UnitEmitter(llvm::Module& module, const cfjit::Shape& shape)
      : ir_(module, wam::BranchEntry()), shape_(shape), values_(shape.terms) {}

  void run();

  BranchBuilder& ir() { return ir_; }
  Value* value_of(std::uint32_t term) const { return values_[term]; }
  // For the steps below the current one.
  void bind(std::uint32_t term, Value* value) {
    values_[term] = value;
    unwritten_.push_back(term);
  }

  // Each of these two visits the member's node for one solution, and goes to `next` or `done`.
  void emit_only_member(const Loop& loop);
  void emit_fused_member(const Loop& loop, const Progress& progress, Value* member);
  Progress start_counting(const Loop& loop);
  // The way to `exhausted`. A step that completes is closed, and needs no count.
  BasicBlock* save_progress(const Loop& loop, const Progress& progress);

 private:
  void embed_terms();
  void plan_terms(std::size_t& next, std::vector<std::uint32_t>& bound);
  Value* emit_step(Value* branch);
  Value* emit_node(const cfjit::StepShape& step, Value* node);
  void emit_inlined(std::uint32_t children, Value* first, const Local& below);
  void write_variables();

  BranchBuilder ir_;
  AccumulationEmitter accumulations_{ir_};
  const cfjit::Shape& shape_;
  std::size_t next_step_ = 0;
  // By term: the content of its cell. These are table cells, which never point into the heap.
  std::vector<Value*> values_;
  // The variables that scans on the current path have bound in registers only.
  std::vector<std::uint32_t> unwritten_;
};

}  // namespace hotpack::llvmgen
