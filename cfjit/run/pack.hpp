// A pack that runs on one worker, and decides what each branch is compiled to, and when.
#pragma once

#include "cfjit/bytecode/classical_pack.hpp"
#include "cfjit/bytecode/control_flow_compiler.hpp"
#include "cfjit/native/branch_tier.hpp"

namespace hotpack::cfjit {

class Pack final : public wam::PackCompiler {
 public:
  // The machine's stacks must be empty. `code` may be null if the scheme is never native.
  Pack(wam::Machine& machine, const PackPlan& plan, const CompilerOptions& options, WorkerCode* code,
       CompileStatistics& statistics);

  // How many more examples this worker expects to run; native code must repay itself on those.
  void expect_examples(std::size_t count) { forecast_.to_come = count; }

  // Runs on the machine's current example, setting `bit` for each query that covers it. If it returns
  // false the machine has stopped, and the other queries have no answer. The caller resets the machine.
  bool run(Word bit);
  Word covered(std::size_t query) const { return copy_.nodes[copy_.plan.ends[query]].reached; }
  void clear_covered();

  // Runs `extension` whenever the open end of one of this pack's queries is reached.
  void attach(std::size_t query, Pack& extension) {
    extensions_[copy_.plan.ends[query]].push_back(&extension);
  }

  void compile_branch(wam::PackBranch& branch) override;
  void on_hot(wam::PackBranch& branch) override;

  const PackCopy& copy() const { return copy_; }
  const BranchTier& native() const { return native_; }
  ControlFlowCompiler& compiler() { return compiler_; }
  std::vector<std::span<const Word>> code() const {
    return classical_ ? classical_->code() : compiler_.code().blocks();
  }
  // Called after each lazy compilation.
  void observe(const std::function<void()>& observer);

 private:
  struct Entry {
    std::uint32_t branch;
    wam::CodeLabel start;
    wam::CodeLabel resume;
  };

  static wam::ConflictSet enter_extensions(wam::PackContext* context, wam::PackBranch* open_end) noexcept;
  wam::ConflictSet run_root();
  void emit_chain(std::uint32_t index);
  void emit_branch(std::uint32_t index);
  void emit_goal_call(std::uint32_t index, wam::CodeLabel resume);
  void place_code();

  wam::Machine& machine_;
  CompilerOptions options_;
  CompileStatistics& statistics_;
  PackCopy copy_;
  ControlFlowCompiler compiler_;
  std::optional<ClassicalPack> classical_;
  BranchTier native_;
  ExampleForecast forecast_;
  // By node.
  HashMap<std::uint32_t, std::vector<Pack*>> extensions_;
  std::vector<Entry> entries_;
  std::function<void()> observer_;
};

}  // namespace hotpack::cfjit
