// Every runtime layout that generated code relies on, derived from the C++ declarations.
// Changing any of these means a new number in cfjit::kBackendEntryPoint.
#pragma once

#include <cstddef>
#include <type_traits>

#include "wam/pack/records.hpp"

namespace hotpack::llvmgen::layout {

struct Field {
  enum class Type : std::uint8_t { Word, HalfWord, Pointer, Double };

  std::size_t offset;
  Type type;

  template <typename T>
  static constexpr Field of(std::size_t offset) {
    static_assert(sizeof(T) == 8 || std::is_same_v<T, std::uint32_t>);
    if (std::is_pointer_v<T>) return {offset, Type::Pointer};
    if (std::is_same_v<T, double>) return {offset, Type::Double};
    return {offset, sizeof(T) == 8 ? Type::Word : Type::HalfWord};
  }

  // The same field of a structure that is itself at `outer`.
  constexpr Field within(std::size_t outer) const { return {outer + offset, type}; }
};

#define HOTPACK_FIELD(name, Record, member) \
  inline constexpr Field name = Field::of<decltype(wam::Record::member)>(offsetof(wam::Record, member))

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
HOTPACK_FIELD(kOwn, PackBranch, own);
HOTPACK_FIELD(kInputs, PackBranch, inputs);
HOTPACK_FIELD(kMembers, PackBranch, members);
HOTPACK_FIELD(kMemberCount, PackBranch, member_count);
HOTPACK_FIELD(kProgress, PackBranch, progress);
HOTPACK_FIELD(kBranchEntries, PackBranch, entries);
HOTPACK_FIELD(kScan, PackBranch, scan);
HOTPACK_FIELD(kSearch, PackBranch, search);
inline constexpr std::size_t kBranchBytes = sizeof(wam::PackBranch);

HOTPACK_FIELD(kHeadFunctor, TableScan, functor);
inline constexpr std::size_t kView = offsetof(wam::TableScan, view);
inline constexpr std::size_t kLookup = offsetof(wam::TableScan, lookup);

HOTPACK_FIELD(kRows, IndexView, rows);
HOTPACK_FIELD(kRanges, IndexView, ranges);
HOTPACK_FIELD(kInnerAxes, IndexView, inner_axes);
inline constexpr std::size_t kOuterAxis = offsetof(wam::IndexView, axis);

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

#undef HOTPACK_FIELD

inline constexpr std::size_t kCellBytes = sizeof(gc::Cell);
// Of a row, or of an entry of a MemberLookup.
constexpr Field cell(std::size_t number) { return {number * kCellBytes, Field::Type::Word}; }
inline constexpr Field kBound{0, Field::Type::Double};

// The 10 bytes of `movabs $term, %register`: two of opcode, then the term.
inline constexpr std::uint32_t kPatchBytes = 10;
inline constexpr std::uint32_t kPatchOpcodeBytes = 2;
// The stack-map ID of a call that may collect. That of a patch point is its term's number.
inline constexpr std::uint64_t kSafepointId = std::uint64_t{1} << 32;

}  // namespace hotpack::llvmgen::layout
