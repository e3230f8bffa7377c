// One query on its own, outside any pack: meta-called, or compiled as a clause would be.
#pragma once

#include "cfjit/bytecode/control_flow_compiler.hpp"
#include "wam/store/query_resolver.hpp"

namespace hotpack::cfjit {

class SoloQuery final : public gc::ScopedRootSource {
 public:
  // The machine's stacks must be empty. The scheme is Meta, Classical, ControlFlow or Lazy.
  SoloQuery(wam::Machine& machine, const Query& query, const CompilerOptions& options,
            CompileStatistics& statistics);

  // Runs on the machine's current example, to the first solution. The caller resets the machine.
  wam::Outcome run();

  std::vector<std::span<const Word>> code() const;
  std::span<const Cell> variables() const { return variables_.arguments(); }
  ControlFlowCompiler& compiler() { return compiler_; }

  void add_roots(gc::RootSet& roots) override;

 private:
  wam::Machine& machine_;
  Cell variables_;
  Cell head_;
  Cell body_;
  const Word* code_ = nullptr;
  ControlFlowCompiler compiler_;
  wam::QueryResolver resolve_;
  std::unique_ptr<wam::Clause> clause_;
};

}  // namespace hotpack::cfjit
