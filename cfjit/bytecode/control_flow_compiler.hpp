// Compiles the control flow of a body on the heap, at once or stub by stub.
// Invariant: it never follows a reference. It may run while the body's variables are bound to one
// example's values, and must emit the same code whatever they are.
// The condition of an if-then-else gets a frame of its own instead of a slot in the query's, so `allocate`
// need not know what will be compiled after it.
#pragma once

#include <functional>

#include "cfjit/bytecode/code_area.hpp"
#include "cfjit/query/compiler_options.hpp"
#include "cfjit/query/query.hpp"
#include "wam/code/body.hpp"
#include "wam/engine/machine.hpp"

namespace hotpack::cfjit {

class ControlFlowCompiler final : public wam::LazyCompiler {
 public:
  ControlFlowCompiler(wam::Machine& machine, const CompilerOptions& options, CompileStatistics& statistics);

  // Code that runs `body` as a clause would.
  const Word* compile_query(Cell body);

  // For a pack, which wraps its own instructions around the goals: emit() adds a body that falls
  // through on success, and finish() places all that has been emitted and returns its start.
  wam::Assembler& assembler() { return assembler_; }
  void emit(Cell body);
  const Word* finish();

  const Word* compile_stub(const Word* stub) override;
  const Word* compile_alternatives(const Word* lazy_try) override;

  const CodeArea& code() const { return area_; }
  // Called after each lazy compilation.
  void observe(std::function<void()> observer) { observer_ = std::move(observer); }

 private:
  // Where to go when the goals have succeeded.
  struct Next {
    // Null: return from the query.
    wam::CodeLabel label;
    // Whether the label comes right after the code being emitted.
    bool follows = false;
  };

  void start();
  void account(std::size_t words_before);
  void emit_sequence(Cell body, Next next);
  void emit_then(Cell body);
  void emit_construct(Cell goal, Next next);
  void emit_alternatives(Cell alternatives, bool first, Next next);
  void emit_branch(const wam::Alternative& alternative, Next next);
  // Returns false if control does not come back.
  bool emit_goal(Cell goal, bool last);
  bool emit_inlined(Cell goal);
  void go_to(Next next);
  bool should_defer(wam::Control control) const;

  const wam::Database& database_;
  CompilerOptions options_;
  CompileStatistics& statistics_;
  CodeArea area_;
  wam::Assembler assembler_;
  std::function<void()> observer_;
  // Whether this compilation has emitted a goal or opened a disjunction yet.
  bool started_ = false;
};

}  // namespace hotpack::cfjit
