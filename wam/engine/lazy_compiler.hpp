// All that the emulator knows of the control-flow compiler.
// The emulator passes a safe point before it compiles; these calls allocate, but never collect.
#pragma once

#include "wam/pack/pack_state.hpp"

namespace hotpack::wam {

class LazyCompiler {
 public:
  virtual ~LazyCompiler() = default;

  // Replaces a lazy_compile instruction. Returns the code to run.
  virtual const Word* compile_stub(const Word* stub) = 0;
  // Compiles the branches that a lazy_trymeorelse or lazy_retrymeorelse left for later, and makes it
  // an ordinary instruction. Returns the first of them.
  virtual const Word* compile_alternatives(const Word* lazy_try) = 0;
};

class PackCompiler {
 public:
  virtual ~PackCompiler() = default;

  // Gives a branch code, or an entry that is called directly.
  virtual void compile_branch(PackBranch& branch) = 0;
  // The branch's countdown has run out. It may become native, from its next start.
  virtual void on_hot(PackBranch& branch) = 0;
};

}  // namespace hotpack::wam
