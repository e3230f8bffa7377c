// One worker's state of a running pack, shared by bytecode and native code.
//
// A pack is a tree. A branch is a goal, or a fused group of goals; each of its members leads to a
// node, where queries may end and further branches start. Nothing is reset between examples: a
// branch or node is closed when it carries the current example's serial number.
#pragma once

#include "wam/store/table.hpp"

namespace hotpack::wam {

class Machine;
struct Choice;
struct PackBranch;
struct PackContext;
struct Predicate;

// What a finished branch returns, as in conflict-directed backjumping: the goals above it whose next solution
// could let one of its queries succeed. Each depth has one bit, its level. A goal whose level is missing is
// not asked for another solution, and the empty set closes the branch for this example.
using ConflictSet = Word;
// Instead of levels: the run has ended, and the machine knows why.
inline constexpr ConflictSet kStopped = 1;

using BranchEntry = ConflictSet (*)(PackContext* context, PackBranch* branch);

enum class Solution : Word { None, Found, Stopped };

struct PackContext {
  // Leaves room to count a branch's closed members on top of a serial number.
  static constexpr Word kSerialStep = Word{1} << 24;

  // Inferences left in the current slice.
  std::int64_t fuel = 0;
  Word serial = 0;
  // The current example's bit in PackNode::reached.
  Word example_bit = 0;
  // The example's functor and arguments; for an example without any, just a cell that is no functor.
  const Cell* example_cells = nullptr;
  std::uint64_t native_entries = 0;
  Machine* machine = nullptr;
};

// How a native unit goes on from a member: it has no branches, they are part of the unit, or they are
// called through their entries.
enum class NodeForm : Word { Leaf, Inlined, Outlined };

struct PackNode {
  // One bit for each of up to 64 examples. The runner collects and clears them.
  Word reached = 0;
  Word closed_at = 0;
  PackBranch* first = nullptr;
  PackBranch* last = nullptr;
  NodeForm form = NodeForm::Leaf;
};

struct PackBranch {
  Word closed_at = 0;
  // Native code, or the way into the emulator.
  BranchEntry entry = nullptr;
  // This branch's level, and the levels that its goal depends on.
  ConflictSet level = 0;
  ConflictSet inputs = 0;
  PackNode* members = nullptr;
  Word member_count = 0;
  // The serial number plus the members closed on that example.
  Word progress = 0;
  // Of its step: a TableScan or a ThresholdSearch, as its instructions say.
  const void* operands = nullptr;
  // Guards the choice points of a called goal. A pack has no recursion, so one is enough.
  Choice* barrier = nullptr;
  // Of a native call: its predicate, unless the goal must be interpreted; the variables that it must first
  // unbind; and the code that its entry hands the goal to.
  const Predicate* callee = nullptr;
  Word fresh_count = 0;
  const void* call_code = nullptr;
  // How often it has started. Only code that is compiled for `explain` counts.
  std::uint64_t entries = 0;

  // The rest is for bytecode alone.
  const Word* code = nullptr;
  const Word* resume = nullptr;
  PackBranch* parent = nullptr;
  PackBranch* siblings_end = nullptr;
  PackNode* visiting = nullptr;
  Rows rows{};
  // Gathered over the solutions so far, and over the children of the current one.
  ConflictSet conflicts = 0;
  ConflictSet child_conflicts = 0;
  // Counts down by rows scanned; below zero the branch is reported as hot.
  std::int64_t countdown = INT64_MAX;
  // Whether siblings must go through `entry` instead of jumping to `code`.
  bool called_directly = false;
  // Whether it was entered through `entry`, and so ends by leaving the emulator.
  bool returns = false;

  template <typename Operands>
  const Operands& operands_as() const {
    return *static_cast<const Operands*>(operands);
  }
};

}  // namespace hotpack::wam
