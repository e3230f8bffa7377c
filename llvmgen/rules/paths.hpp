// The ways through a cluster: where they part, where they fail to, and where they meet.
//
// A choice point is delayed: its state stays in locals, and failing to it is a jump. It is pushed only when
// control leaves the function while it is alive, so tests and cuts never make one. A cut's level waits among
// the delayed choice points, since pushing those before it raises it.
//
// Each of these has a flag, true while it is delayed. So paths with different ones can meet, and LLVM folds
// the flags that are constant. Invariant: the delayed ones are newer than every real choice point.
#pragma once

#include <deque>
#include <map>

#include "llvmgen/rules/variables.hpp"

namespace hotpack::llvmgen {

// A path that waits to be joined with others.
struct Edge {
  // Has no terminator yet.
  BasicBlock* block;
  std::vector<KnownType> known;
  // Oldest first.
  std::vector<std::uint32_t> delayed;
};
using Edges = std::vector<Edge>;

class Paths {
 public:
  Paths(RuleBuilder& ir, Variables& variables) : ir_(ir), variables_(variables) {}
  void finish();

  bool is_reachable() const { return ir_.GetInsertBlock() != nullptr; }
  // The current path, as it will be in another block.
  Edge fork(BasicBlock* block) const { return {block, variables_.known, delayed_}; }
  // Each ends the current path, if there is one. For the last, the block must have been ended.
  void set_aside(Edges& edges);
  void fail();
  void end() { ir_.ClearInsertionPoint(); }
  void resume(Edge edge);
  // Goes on where the edges meet; with none there is no path. Only the `live` variables are kept.
  void join(Edges edges, const VariableBits& live);

  // Where the current path goes when it fails.
  BasicBlock* failure();
  void fail_unless(Value* condition) { ir_.jump_unless(condition, failure()); }

  // Delays a choice point, if `exists`. Returns the edge of its alternative, which needs the `live`
  // variables.
  Edge delay_choice(const VariableBits& live, Value* exists);
  void open_scope(std::uint32_t level);
  void close_scope(std::uint32_t level);
  void cut(std::uint32_t level);
  // Makes all the delayed choice points real.
  void push_choices();

  // The top of a loop. Going back to it pushes the choice points that were delayed since.
  struct LoopHead {
    BasicBlock* block;
    std::vector<std::uint32_t> delayed;
  };
  LoopHead begin_loop() { return {ir_.begin("loop"), delayed_}; }
  void repeat(const LoopHead& head);

  // A cell below this address must be trailed when it is bound. Asking says that one may be.
  Value* trail_barrier();
  // Where the next frame goes.
  Value* frame_top();

 private:
  using Local = FunctionBuilder::Local;

  struct Delayed {
    Local flag;
    // A cut's level is this variable, and has none of the rest.
    std::optional<std::uint32_t> level = {};

    std::vector<Local> heap_and_trail = {};
    // A level is saved from its own variable, and has no copy.
    std::vector<std::pair<std::uint32_t, std::optional<Local>>> saved = {};
    std::vector<std::uint32_t> older = {};
    // The first undoes the bindings, if there can be any, and goes on to the second.
    BasicBlock* undo = nullptr;
    BasicBlock* alternative = nullptr;
    bool has_bindings = false;
    // The code that backtracking comes in by, once it can have been pushed.
    Value* point = nullptr;

    const Local& heap_top() const { return heap_and_trail[0]; }
    const Local& trail_top() const { return heap_and_trail[1]; }
  };

  Delayed& delay(Value* exists);
  void clear_flags(llvm::ArrayRef<std::uint32_t> wanted, llvm::ArrayRef<std::uint32_t> present);
  void push(Delayed& choice);
  BasicBlock* emit_retry(Delayed& choice);
  void emit_undo(const Delayed& choice);
  const Local& place_of(const std::pair<std::uint32_t, std::optional<Local>>& saved);

  RuleBuilder& ir_;
  Variables& variables_;
  std::deque<Delayed> all_;
  std::vector<std::uint32_t> delayed_;
  // From a level's variable to its place in all_.
  std::map<std::uint32_t, std::uint32_t> levels_;
  std::map<std::vector<std::uint32_t>, BasicBlock*> failures_;
};

}  // namespace hotpack::llvmgen
