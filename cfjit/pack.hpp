// A pack that runs on one worker, and decides what each branch is compiled to, and when.
#pragma once

#include "cfjit/bytecode/classical_pack.hpp"
#include "cfjit/bytecode/control_flow_compiler.hpp"
#include "cfjit/native/native_tier.hpp"

namespace hotpack::cfjit {

class Pack final : public wam::PackCompiler {
 public:
  // The machine's stacks must be empty. `code` may be null if the scheme is never native.
  Pack(wam::Machine& machine, const PackPlan& plan, const Settings& settings, WorkerCode* code,
       CompileStatistics& statistics);

  // How many more examples this worker expects to run; native code must repay itself on those.
  void expect_examples(std::size_t count) { outlook_.to_come = count; }

  // Runs on the machine's current example, setting `bit` for each query that covers it. If it returns
  // false the machine has stopped, and the other queries have no answer. The caller resets the machine.
  bool run(Word bit);
  Word covered(std::size_t query) const { return state_.nodes[state_.plan.ends[query]].reached; }
  void clear_covered();

  // Runs `extension` whenever the open end of one of this pack's queries is reached.
  void attach(std::size_t query, Pack& extension) {
    extensions_[state_.plan.ends[query]].push_back(&extension);
  }

  void compile_branch(wam::PackBranch& branch) override;
  void on_hot(wam::PackBranch& branch) override;

  const PackState& state() const { return state_; }
  const NativeTier& native() const { return native_; }
  ControlFlowCompiler& compiler() { return compiler_; }
  std::vector<std::span<const Word>> code() const {
    return classical_ ? classical_->code() : compiler_.code().blocks();
  }
  // Called after each lazy compilation.
  void observe(const std::function<void()>& observer);

 private:
  struct Entry {
    std::uint32_t branch;
    wam::Label start;
    wam::Label resume;
  };

  static wam::Need enter_extensions(wam::PackContext* context, wam::PackBranch* open_end) noexcept;
  wam::Need run_root();
  void emit_chain(std::uint32_t index);
  void emit_branch(std::uint32_t index);
  void emit_call(std::uint32_t index, wam::Label resume);
  void place_code();

  wam::Machine& machine_;
  Settings settings_;
  CompileStatistics& statistics_;
  PackState state_;
  ControlFlowCompiler compiler_;
  std::optional<ClassicalPack> classical_;
  NativeTier native_;
  Outlook outlook_;
  // By node.
  HashMap<std::uint32_t, std::vector<Pack*>> extensions_;
  std::vector<Entry> entries_;
  std::function<void()> observer_;
};

}  // namespace hotpack::cfjit
