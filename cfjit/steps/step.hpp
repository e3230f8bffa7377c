// A step is the way that one branch of a pack finds its solutions. Each kind has one name, and one file of
// that name in each layer:
//
//   cfjit/steps/     which goals it takes, its operands, its instructions and its shape
//   wam/steps/       what those instructions do
//   llvmgen/steps/   the same as LLVM IR
//
// The planner picks the kind, and the unit emitter its loop. All else knows a step only through this header.
#pragma once

#include "cfjit/query/compiler_options.hpp"
#include "cfjit/steps/instantiations.hpp"
#include "wam/code/opcodes.hpp"
#include "wam/engine/rule_memory.hpp"
#include "wam/pack/accumulators.hpp"
#include "wam/store/database.hpp"

namespace hotpack::cfjit {

// A goal call and an open end have no operands, and so no Step.
enum class StepKind : std::uint8_t {
  // Any goal, through its term on the heap: likes(A, B), where likes/2 has rules.
  GoalCall,
  // A head whose arguments are variables and constants: east(A).
  ExampleMatch,
  // Goals on one table that differ only in constants: shape(B, oval) and shape(B, square).
  TableScan,
  // Comparisons of one number with constants: C >= 1 and C >= 4.
  ThresholdSearch,
  // A goal on pure rules whose inputs are ground: in_ring(A, B, 6).
  MemoisedCall,
  // The first goal of a fold, on the rows that it has been given: '$rows'(A, B, cash).
  RangeScan,
  // The last goal of a fold, where its arguments are ground: '$accumulate'([count(0), sum(1, B)]).
  Accumulation,
  // Runs the packs that extend a query. It has no code, and its one member is never reached.
  OpenEnd,
};

inline constexpr const char* kStepNames[] = {"goal_call",        "example_match", "table_scan",
                                             "threshold_search", "memoised_call", "range_scan",
                                             "accumulation",     "open_end"};

struct ColumnTerm {
  std::uint32_t column;
  std::uint32_t term;

  friend auto operator<=>(ColumnTerm, ColumnTerm) = default;
};

// What the machine code of a step depends on. A `term` is the number of a heap pointer that an instance of
// the code embeds: the cell of a variable or constant. For car(A, B), with A ground and B read later, it is
// listed as
//   table_scan: width 2, dense index, key T0, column 1 to T1, outlined children
struct StepShape {
  StepKind kind = StepKind::TableScan;

  // The terms that it searches by.
  std::vector<std::uint32_t> keys;
  // Of the rows that it reads, if any.
  wam::IndexKind index = wam::IndexKind::Whole;
  std::uint32_t width = 0;
  std::vector<ColumnTerm> checks;
  std::vector<std::pair<std::uint32_t, std::uint32_t>> repeats;
  std::vector<ColumnTerm> binds;
  // Empty unless the row picks the member.
  std::vector<std::uint32_t> lookup_columns;

  // Of an accumulation: each accumulator, with how many of the keys it takes in turn.
  std::vector<std::pair<wam::AccumulatorKind, std::uint32_t>> accumulators;

  // The forms that its members take. The steps of an inlined member follow this one.
  bool has_leaves = false;
  bool has_outlined = false;
  std::uint32_t inlined_children = 0;

  friend auto operator<=>(const StepShape&, const StepShape&) = default;
};

// Numbers the terms of one shape as they are met.
class TermNumbers {
 public:
  std::uint32_t of_slot(std::uint32_t slot) {
    const auto found = static_cast<std::uint32_t>(std::ranges::find(slots, slot) - slots.begin());
    if (found == slots.size()) slots.push_back(slot);
    return found;
  }

  // By term: its place in the block of variables.
  std::vector<std::uint32_t> slots;
};

// It lives in its plan's arena, and never changes.
class Step {
 public:
  struct Instructions {
    wam::Op start;
    // Empty if it never visits children.
    std::optional<wam::Op> resume;
  };

  // For wam::PackBranch::operands.
  virtual const void* operands() const = 0;
  virtual Instructions instructions(bool members_are_leaves) const = 0;
  // `other` is of the same kind.
  virtual bool has_same_shape(const Step& other) const = 0;
  // All but the kind and the forms.
  virtual void describe(StepShape& shape, TermNumbers& terms) const = 0;
  // For several members, of which this is the first goal. A # stands for each constant in which they differ.
  virtual std::string fused_text(Cell goal, const wam::Database& database) const = 0;

 protected:
  ~Step() = default;
};

// A goal that follows some node, on its way to becoming a member of a branch.
struct Sibling {
  std::uint32_t node;
  Cell goal;
  bool is_head;
  // The variables that the goals below it read.
  VariableSet used_below;

  // The rest is set by the StepPlanner that takes it.
  StepKind kind = StepKind::GoalCall;
  // Siblings that can be fused have the same group, and become members in the order of their ranks.
  Word group = 0;
  double rank = 0;
  const wam::Table* table = nullptr;
  const wam::CallPattern* pattern = nullptr;
};

// The tables that only the goals of one fold can name.
struct FoldTables {
  // By functor.
  HashMap<Cell, const wam::Table*> all;
  // The one that stands for the rows that the fold is given. It says only which columns hold plain numbers.
  const wam::Table* range = nullptr;
};

// What a StepPlanner reads, and the parts of the plan that it adds to.
struct StepContext {
  const wam::Database& database;
  const CompilerOptions& options;
  const Instantiations& instantiations;
  // For building indexes; may be null.
  const wam::ParallelFor* threads;
  wam::Arena& arena;
  // Those of the constants follow this slot.
  std::uint32_t model_slot;
  std::vector<Cell>& constants;
};

// Makes the steps of one kind, for one plan.
class StepPlanner {
 public:
  virtual ~StepPlanner() = default;

  // Returns whether it takes the goal, at this point of a path.
  virtual bool recognise(Sibling& sibling, const PathState& path) const = 0;
  // For two that it has taken, of the same kind and group.
  virtual bool can_fuse(const Sibling& first, const Sibling& other) const = 0;
  // Whether one step for all of these beats one for each.
  virtual bool should_fuse(std::span<const Sibling> members, const PathState& path) const = 0;
  // The goals below the members read the variables in `used`.
  virtual const Step* build(std::span<const Sibling> members, VariableSet used, const PathState& path) = 0;
};

}  // namespace hotpack::cfjit
