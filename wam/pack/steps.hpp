// The operands of table instructions. They never change, so all workers and both tiers share them.
// A `slot` is a cell of the pack's block of variables; constants that a scan tests have slots too.
#pragma once

#include "wam/store/table.hpp"

namespace hotpack::wam {

struct ColumnSlot {
  std::uint32_t column;
  std::uint32_t slot;

  friend bool operator==(ColumnSlot, ColumnSlot) = default;
};

struct ColumnPair {
  std::uint32_t column;
  std::uint32_t earlier_column;

  friend bool operator==(ColumnPair, ColumnPair) = default;
};

// From the constants by which fused siblings differ to the sibling. An entry is the constants and
// then the member's number; an empty one starts with 0. Probes go upwards and never wrap.
struct MemberLookup {
  static constexpr std::size_t kMaxColumns = 4;
  static constexpr Word kAbsent = ~Word{0};

  const Word* entries = nullptr;
  Word multiplier = 0;
  Word shift = 0;
  std::array<std::uint32_t, kMaxColumns> columns{};
  std::uint32_t column_count = 0;

  // `value(n)` is the constant for the nth of the columns.
  template <typename Value>
  [[gnu::always_inline]] std::size_t home(std::size_t count, Value value) const {
    Word hash = 0;
    for (std::size_t key = 0; key < count; ++key) hash = (hash + value(key)) * multiplier;
    return hash >> shift;
  }

  // `count` is column_count; as a constant it unrolls the loops.
  [[gnu::always_inline]] Word find(const Cell* row, std::size_t count) const {
    const auto value = [&](std::size_t key) { return row[columns[key]].bits(); };
    for (const Word* entry = entries + (home(count, value) * (count + 1));; entry += count + 1) {
      Word difference = 0;
      for (std::size_t key = 0; key < count; ++key) difference |= entry[key] ^ value(key);
      if (difference == 0) return entry[count];
      if (entry[0] == 0) return kAbsent;
    }
  }
};

// A goal on a table, or a group of siblings that differ only in constants, or a head on the example.
struct TableScan {
  // A head has a functor instead of an index: its one row is the arguments of such an example.
  const Index* index = nullptr;
  Cell functor;
  // A copy of the index's own, to save a load.
  IndexView view;
  std::size_t width = 0;
  std::array<std::uint32_t, Index::kMaxColumns> key_slots{};
  std::span<const ColumnSlot> checks;
  std::span<const ColumnPair> repeats;
  // Only the variables that some later goal reads.
  std::span<const ColumnSlot> binds;
  MemberLookup lookup;

  [[gnu::always_inline]] bool accepts(const Cell* row, const Cell* variables) const {
    for (const auto [column, slot] : checks) {
      if (row[column] != variables[slot]) return false;
    }
    // NOLINTNEXTLINE(readability-use-anyofallof): hot, and mostly empty
    for (const auto [column, earlier] : repeats) {
      if (row[column] != row[earlier]) return false;
    }
    return true;
  }

  [[gnu::always_inline]] void bind(const Cell* row, Cell* variables) const {
    for (const auto [column, slot] : binds) variables[slot] = row[column];
  }
};

// Siblings that compare one plain number with different thresholds.
// Member N succeeds when sign * value <= bounds[N]. The bounds descend, and end in a NaN.
struct ThresholdSearch {
  std::uint32_t slot = 0;
  double sign = 1;
  const double* bounds = nullptr;
};

}  // namespace hotpack::wam
