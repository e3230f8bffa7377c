// One worker's state of a running pack, shared by bytecode and native code.
//
// A pack is a tree. A branch is a goal, or a fused group of goals; each of its members leads to a
// node, where queries may end and further branches start. Nothing is reset between examples: a
// record is closed when it carries the current example's serial number.
#pragma once

#include "wam/pack/steps.hpp"

namespace hotpack::wam {

class Machine;
struct Choice;
struct PackBranch;
struct PackContext;
struct Predicate;

// What a finished branch asks of the goals above it: bit N is set if another solution of the goal
// at level N could let one of its queries succeed. So 0 cuts the branch away for this example.
using Need = Word;
// Instead of levels: the run has ended, and the machine knows why.
inline constexpr Need kStopped = 1;

using BranchEntry = Need (*)(PackContext* context, PackBranch* branch);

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

// How a native unit goes on from a member.
enum class NodeForm : Word { Leaf, Inlined, Records };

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
  Need own = 0;
  Need inputs = 0;
  PackNode* members = nullptr;
  Word member_count = 0;
  // The serial number plus the members closed on that example.
  Word progress = 0;
  const TableScan* scan = nullptr;
  const ThresholdSearch* search = nullptr;
  // Guards the choice points of a called goal. A pack has no recursion, so one is enough.
  Choice* barrier = nullptr;
  // Of a native call: its predicate, unless the goal must be interpreted; the variables that it must first
  // unbind; and the code that its entry hands the goal to.
  const Predicate* callee = nullptr;
  Word fresh_count = 0;
  const void* call_code = nullptr;
  // Kept only by code that was compiled to.
  std::uint64_t entries = 0;

  // The rest is for bytecode alone.
  const Word* code = nullptr;
  const Word* resume = nullptr;
  PackBranch* parent = nullptr;
  PackBranch* siblings_end = nullptr;
  PackNode* visiting = nullptr;
  Rows rows{};
  // Gathered over the solutions so far, and over the children of the current one.
  Need need = 0;
  Need need_below = 0;
  // Counts down by rows scanned; below zero the branch is reported as hot.
  std::int64_t patience = INT64_MAX;
  // Whether siblings must go through `entry` instead of jumping to `code`.
  bool called_directly = false;
  // Whether it was entered through `entry`, and so ends by leaving the emulator.
  bool returns = false;
};

}  // namespace hotpack::wam
