// The goal of an aggregate, taken apart into a source of rows, a window on their time, and the goals that are
// left.
//
//   purchase(E, P, X, T), T =< At, T > At - 7, product(P, fruit)
//   '------source------'  '-----window------'  '-----goals-----'
//
// The parts have the same solutions as the goal, and meet the same errors. Only goals that cannot raise one
// change places.
#pragma once

#include "runtime/cover/aggregates/table_catalog.hpp"
#include "wam/code/inline_tests.hpp"
#include "wam/pack/accumulators.hpp"

namespace hotpack::runtime {

// The number of a slot tells an input, a column of the source and a local variable apart.
namespace slots {
inline constexpr std::uint32_t kMaxInputs = 64;
inline constexpr std::uint32_t kFirstColumn = 1 << 20;
inline constexpr std::uint32_t kFirstLocal = 1 << 24;

constexpr bool is_input(Cell cell) { return cell.is_slot() && cell.slot_number() < kFirstColumn; }
constexpr bool is_local(Cell cell) { return cell.is_slot() && cell.slot_number() >= kFirstLocal; }
constexpr bool is_column(Cell cell) { return cell.is_slot() && !is_input(cell) && !is_local(cell); }
}  // namespace slots

// What a fold is given of each row.
struct FoldColumn {
  enum class Kind : std::uint8_t {
    // The source's cell; or that, with 0 for what is no number.
    Value,
    Number,
    // `true` or `false`.
    IsNumber,
    IsPresent,
    // The class of what it links to; see links.hpp.
    Class,
    // The row's number in the source, and among those of its entity.
    Place,
    Position,
  };

  Kind kind;
  std::uint32_t of = 0;

  constexpr Cell slot() const { return Cell::slot(slots::kFirstColumn + (of << 3) + std::uint32_t(kind)); }
  static constexpr FoldColumn in(Cell slot) {
    return {Kind(slot.slot_number() & 7), (slot.slot_number() - slots::kFirstColumn) >> 3};
  }
  friend auto operator<=>(const FoldColumn&, const FoldColumn&) = default;
};

// The rows of a table, or else the solutions of some goals, which are then collected for each entity. No
// goals have one.
struct Source {
  const wam::Table* table = nullptr;
  Cell functor = {};
  RangeIndex::Columns columns;
  // The input that each key is.
  std::vector<std::uint32_t> key_inputs;
  // A conjunction, in which each variable is a column.
  Cell goals = wam::atoms::kTrue;
  // By column: whether it holds only plain numbers.
  std::vector<bool> plain_columns;

  bool operator==(const Source& other) const {
    return table == other.table && columns == other.columns && key_inputs == other.key_inputs &&
           wam::same_stored(goals, other.goals);
  }
};

// The time, compared with an expression of the inputs.
struct Bound {
  // Without one, the expression need only have a value.
  std::optional<wam::BinaryTest> test;
  Cell expression;
  // Terms have changed sides, which is exact only if all are integers.
  bool needs_integers = false;
};

struct Measure {
  wam::AccumulatorKind kind;
  // Slots, and for a Log those of a distinct tuple.
  std::vector<Cell> arguments;
  // Where the first of them comes from. Null if not from a table.
  const wam::Table* table = nullptr;
  std::uint32_t column = 0;
};

struct Aggregate {
  Source source;
  // The inputs that the source or the goals have. Probes that agree on them are of one entity.
  std::vector<std::uint32_t> entity_inputs;
  std::vector<Bound> window;
  // Whether the goal passes over a missing time, rather than raise an error.
  bool skips_missing_times = false;
  // The constant, input or other column that each of these columns must hold.
  std::vector<std::pair<FoldColumn, Cell>> conditions;
  std::vector<Cell> goals;
  // Whether there is no measure, and none of those can raise an error or has more than a few solutions.
  bool is_light = false;
  std::vector<Measure> measures;
};

// In the goal and the measures, each slot is an input or a local variable. With `is_ordered` the goal is left
// whole, so that its solutions come in Prolog's order.
Aggregate take_apart(Cell goal, std::vector<Measure> measures, bool is_ordered, TableCatalog& tables,
                     wam::Arena& arena);

// The distinct slots of some terms, in order of first occurrence.
std::vector<Cell> slots_in(std::span<const Cell> terms);
// Null unless the goal is on a table outside model blocks, and has only variables and small constants.
const wam::Table* plain_table_of(Cell goal, const wam::Database& database);

}  // namespace hotpack::runtime
