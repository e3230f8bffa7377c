// Every runtime layout that generated code relies on, derived from the C++ declarations.
// Changing any of these means a new number in cfjit::kBackendEntryPoint.
#pragma once

#include <cstddef>
#include <type_traits>

#include "wam/steps/accumulation.hpp"

namespace hotpack::llvmgen::layout {

// A store to one of these never changes what a load from another reads.
enum class Region : std::uint8_t { Structures, Machine, Registers, Stacks, Trail, Cells, Totals };
inline constexpr std::size_t kRegions = 7;

struct Field {
  enum class Type : std::uint8_t { Word, HalfWord, Pointer, Double };

  std::ptrdiff_t offset;
  Type type;
  Region region = Region::Structures;

  template <typename T>
  static constexpr Field of(std::size_t offset, Region region) {
    static_assert(sizeof(T) == 8 || std::is_same_v<T, std::uint32_t>);
    Type type = sizeof(T) == 8 ? Type::Word : Type::HalfWord;
    if (std::is_pointer_v<T>) type = Type::Pointer;
    if (std::is_same_v<T, double>) type = Type::Double;
    return {static_cast<std::ptrdiff_t>(offset), type, region};
  }

  // The same field of a structure that is itself at `outer`.
  constexpr Field within(std::ptrdiff_t outer) const { return {outer + offset, type, region}; }
  // For an address on the heap, which rules keep as a word.
  constexpr Field as_word() const { return {offset, Type::Word, region}; }
};

// A field of the machine that points at a function of this type.
template <typename Function>
struct Service {
  Field field;
};

#define HOTPACK_FIELD_IN(region, Structure, member) \
  Field::of<decltype(std::declval<wam::Structure>().member)>(offsetof(wam::Structure, member), Region::region)
#define HOTPACK_FIELD(name, Structure, member) \
  inline constexpr Field name = HOTPACK_FIELD_IN(Structures, Structure, member)
#define HOTPACK_MACHINE_FIELD(name, member) \
  inline constexpr Field name = HOTPACK_FIELD_IN(Machine, Machine, member)
#define HOTPACK_STACK_FIELD(name, Structure, member) \
  inline constexpr Field name = HOTPACK_FIELD_IN(Stacks, Structure, member)
#define HOTPACK_SERVICE(name, member)                                            \
  inline constexpr Service<decltype(std::declval<wam::Machine>().member)> name { \
    HOTPACK_FIELD_IN(Structures, Machine, member)                                \
  }

inline constexpr std::ptrdiff_t kContext = offsetof(wam::Machine, context);
HOTPACK_FIELD(kFuel, PackContext, fuel);
HOTPACK_FIELD(kSerial, PackContext, serial);
HOTPACK_FIELD(kExampleBit, PackContext, example_bit);
HOTPACK_FIELD(kExampleCells, PackContext, example_cells);
HOTPACK_FIELD(kNativeEntries, PackContext, native_entries);

HOTPACK_FIELD(kReached, PackNode, reached);
HOTPACK_FIELD(kNodeClosedAt, PackNode, closed_at);
HOTPACK_FIELD(kFirstBranch, PackNode, first);
HOTPACK_FIELD(kLastBranch, PackNode, last);
HOTPACK_FIELD(kForm, PackNode, form);
inline constexpr std::size_t kNodeBytes = sizeof(wam::PackNode);

HOTPACK_FIELD(kBranchClosedAt, PackBranch, closed_at);
HOTPACK_FIELD(kEntry, PackBranch, entry);
HOTPACK_FIELD(kLevel, PackBranch, level);
HOTPACK_FIELD(kInputs, PackBranch, inputs);
HOTPACK_FIELD(kMembers, PackBranch, members);
HOTPACK_FIELD(kMemberCount, PackBranch, member_count);
HOTPACK_FIELD(kProgress, PackBranch, progress);
HOTPACK_FIELD(kBranchEntries, PackBranch, entries);
HOTPACK_FIELD(kOperands, PackBranch, operands);
HOTPACK_FIELD(kCallee, PackBranch, callee);
HOTPACK_FIELD(kCallCode, PackBranch, call_code);
inline constexpr std::ptrdiff_t kBranchBytes = sizeof(wam::PackBranch);

HOTPACK_FIELD(kTableOfPredicate, Predicate, procedure.table);

HOTPACK_FIELD(kScanIndex, TableScan, index);
HOTPACK_FIELD(kHeadFunctor, TableScan, functor);
inline constexpr std::ptrdiff_t kView = offsetof(wam::TableScan, view);
inline constexpr std::ptrdiff_t kLookup = offsetof(wam::TableScan, lookup);

HOTPACK_FIELD(kRows, IndexView, rows);
HOTPACK_FIELD(kRanges, IndexView, ranges);
HOTPACK_FIELD(kInnerAxes, IndexView, inner_axes);
inline constexpr std::ptrdiff_t kOuterAxis = offsetof(wam::IndexView, axis);

inline constexpr std::ptrdiff_t kViewOfIndex = wam::Index::offsets().view;
inline constexpr Field kSignature = Field::of<gc::Word>(wam::Index::offsets().signature, Region::Structures);
inline constexpr std::ptrdiff_t kQuickIndexes = wam::Table::offset_of_quick_indexes();

HOTPACK_FIELD(kLowest, Axis, lowest);
HOTPACK_FIELD(kAxisSize, Axis, size);
HOTPACK_FIELD(kFirstEntry, Axis, first_entry);
inline constexpr std::size_t kAxisBytes = sizeof(wam::Axis);

HOTPACK_FIELD(kRangeBegin, RowRange, begin);
HOTPACK_FIELD(kRangeEnd, RowRange, end);
inline constexpr std::size_t kRangeBytes = sizeof(wam::RowRange);
// find_hashed returns a range as one word, with its beginning in the low half.
static_assert(kRangeBegin.offset == 0 && kRangeEnd.offset == 4 && std::endian::native == std::endian::little);

HOTPACK_FIELD(kEntries, MemberLookup, entries);
HOTPACK_FIELD(kMultiplier, MemberLookup, multiplier);
HOTPACK_FIELD(kShift, MemberLookup, shift);

HOTPACK_FIELD(kSign, ThresholdSearch, sign);
HOTPACK_FIELD(kBounds, ThresholdSearch, bounds);

HOTPACK_FIELD(kAccumulators, Accumulation, accumulators);
HOTPACK_FIELD(kPlace, Accumulator, place);
inline constexpr std::ptrdiff_t kAccumulatorBytes = sizeof(wam::Accumulator);
HOTPACK_FIELD(kLogCells, CellLog, cells);
HOTPACK_FIELD(kLogSize, CellLog, size);
HOTPACK_FIELD(kLogCapacity, CellLog, capacity);
inline constexpr std::size_t kLogBytes = sizeof(wam::CellLog);
HOTPACK_MACHINE_FIELD(kFoldBegin, folding.rows.begin);
HOTPACK_MACHINE_FIELD(kFoldEnd, folding.rows.end);
HOTPACK_MACHINE_FIELD(kTotals, folding.totals);
HOTPACK_MACHINE_FIELD(kLogs, folding.logs);
HOTPACK_MACHINE_FIELD(kOne, folding.one);
HOTPACK_MACHINE_FIELD(kInfinity, folding.infinity);

HOTPACK_SERVICE(kRefuelPack, for_packs.refuel);
HOTPACK_SERVICE(kFindHashed, for_packs.find_hashed);
HOTPACK_SERVICE(kRecall, for_packs.recall);
HOTPACK_SERVICE(kFirstSolution, for_packs.first_solution);
HOTPACK_SERVICE(kNextSolution, for_packs.next_solution);
HOTPACK_SERVICE(kAbandon, for_packs.abandon);

HOTPACK_SERVICE(kRefuelRule, for_rules.refuel);
HOTPACK_SERVICE(kPoll, for_rules.poll);
HOTPACK_SERVICE(kUnify, for_rules.unify);
HOTPACK_SERVICE(kIdentical, for_rules.identical);
HOTPACK_SERVICE(kFindRows, for_rules.find_rows);
HOTPACK_SERVICE(kTest, for_rules.test);
HOTPACK_SERVICE(kEvaluate, for_rules.evaluate);
HOTPACK_SERVICE(kApply, for_rules.apply);
HOTPACK_SERVICE(kCopy, for_rules.copy);
HOTPACK_SERVICE(kCallBuiltin, for_rules.call_builtin);
HOTPACK_MACHINE_FIELD(kCallPredicate, for_rules.call_predicate);
HOTPACK_MACHINE_FIELD(kRunClauses, for_rules.run_clauses);
HOTPACK_MACHINE_FIELD(kOutOfMemory, for_rules.out_of_memory);
HOTPACK_MACHINE_FIELD(kDiscardChoice, for_rules.discard_choice);

HOTPACK_MACHINE_FIELD(kRegisters, registers);
HOTPACK_MACHINE_FIELD(kModel, model);
HOTPACK_MACHINE_FIELD(kLocalFilter, local_filter);
HOTPACK_MACHINE_FIELD(kMachineCallee, callee);
HOTPACK_MACHINE_FIELD(kResumeAt, resume_at);
HOTPACK_MACHINE_FIELD(kFrame, stacks.frame);
HOTPACK_MACHINE_FIELD(kContinuation, stacks.continuation);
HOTPACK_MACHINE_FIELD(kChoice, stacks.choice);

constexpr Field of_stacks(std::size_t offset) {
  return Field::of<void*>(offsetof(wam::Machine, stacks) + offset, Region::Machine);
}
inline constexpr Field kTrailTop = of_stacks(wam::Stacks::offsets().trail_top);
inline constexpr Field kFrameLimit = of_stacks(wam::Stacks::offsets().frame_limit);
inline constexpr Field kChoiceLimit = of_stacks(wam::Stacks::offsets().choice_limit);
inline constexpr Field kTrailEntry{0, Field::Type::Word, Region::Trail};

constexpr Field of_heap(std::size_t offset) {
  return Field::of<gc::Word>(offsetof(wam::Machine, heap) + offset, Region::Machine);
}
inline constexpr Field kHeapBase = of_heap(gc::Heap::offsets().base);
inline constexpr Field kHeapTop = of_heap(gc::Heap::offsets().top);
inline constexpr Field kHeapFrozen = of_heap(gc::Heap::offsets().frozen);
inline constexpr Field kHeapTrigger = of_heap(gc::Heap::offsets().trigger);
inline constexpr Field kHeapLimit = of_heap(gc::Heap::offsets().limit);

inline constexpr Field kRuleEntries = Field::of<void*>(
    offsetof(wam::Machine, rule_entries) + wam::RuleEntries::offset_of_first(), Region::Machine);
HOTPACK_FIELD(kNativeOfEntry, RuleEntry, native);

// These are reached from the point's code.
inline constexpr std::ptrdiff_t kCodeOfPoint = offsetof(wam::NativePoint, opcode);
inline constexpr Field kPointOpcode = HOTPACK_FIELD_IN(Structures, NativePoint, opcode).within(-kCodeOfPoint);
inline constexpr Field kPointFunction =
    HOTPACK_FIELD_IN(Structures, NativePoint, function).within(-kCodeOfPoint);
inline constexpr Field kPointNumber = HOTPACK_FIELD_IN(Structures, NativePoint, number).within(-kCodeOfPoint);

HOTPACK_STACK_FIELD(kParent, Frame, parent);
HOTPACK_STACK_FIELD(kFrameContinuation, Frame, continuation);
HOTPACK_STACK_FIELD(kFrameEnd, Frame, end);

HOTPACK_STACK_FIELD(kPrevious, Choice, previous);
HOTPACK_STACK_FIELD(kAlternative, Choice, alternative);
HOTPACK_STACK_FIELD(kChoiceFrame, Choice, frame);
HOTPACK_STACK_FIELD(kChoiceContinuation, Choice, continuation);
HOTPACK_STACK_FIELD(kChoiceTrailTop, Choice, trail_top);
HOTPACK_STACK_FIELD(kChoiceFrameTop, Choice, frame_top);
HOTPACK_STACK_FIELD(kSavedCount, Choice, saved_count);
inline constexpr Field kChoiceHeapTop = HOTPACK_FIELD_IN(Stacks, Choice, heap_top).as_word();

#undef HOTPACK_SERVICE
#undef HOTPACK_STACK_FIELD
#undef HOTPACK_MACHINE_FIELD
#undef HOTPACK_FIELD
#undef HOTPACK_FIELD_IN

inline constexpr std::ptrdiff_t kCellBytes = sizeof(gc::Cell);
// Of a term, of a row, or of an entry of a MemberLookup.
constexpr Field cell(std::size_t number, Region region = Region::Cells) {
  return Field::of<gc::Cell>(number * kCellBytes, region);
}
constexpr Field machine_register(std::size_t number) { return cell(number, Region::Registers); }
constexpr Field frame_slot(std::size_t number) {
  return cell(number, Region::Stacks).within(sizeof(wam::Frame));
}
constexpr Field saved_cell(std::size_t number) {
  return cell(number, Region::Stacks).within(sizeof(wam::Choice));
}
constexpr Field total(std::size_t number) {
  return Field::of<double>(number * sizeof(double), Region::Totals);
}
inline constexpr Field kBound{0, Field::Type::Double};

// The 10 bytes of `movabs $term, %register`: two of opcode, then the term.
inline constexpr std::uint32_t kPatchBytes = 10;
inline constexpr std::uint32_t kPatchOpcodeBytes = 2;
// The stack-map ID of a call that may collect. That of a patch point is its term's number.
inline constexpr std::uint64_t kSafepointId = std::uint64_t{1} << 32;

}  // namespace hotpack::llvmgen::layout
