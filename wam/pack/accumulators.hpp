// The leaves of a fold: a pack that goes through all its solutions, and adds them up instead of setting bits.
//
// An accumulator keeps a few totals, which are doubles and start as zero bits. Those of two runs of rows can
// be merged, so rows may be folded in pieces. A value that it cannot take exactly, such as an atom or a big
// integer in a sum, spoils it: a total becomes infinite, and Prolog must then give the answer.
#pragma once

#include <cmath>

#include "wam/store/table.hpp"

namespace hotpack::wam {

// With the arguments that each takes, and its totals.
enum class AccumulatorKind : Word {
  // None. The number of solutions.
  Count,
  // A number. The sum, the sum of the magnitudes, and how many were floats.
  Sum,
  // A number. The highest rank among the integers, and among the floats.
  Max,
  Min,
  // A number, its row's place in the source, and a witness. The best number, negated for Least, and then the
  // bits of those three cells.
  Greatest,
  Least,
  // Any cells. It has no totals, and appends the cells to a log.
  Log,
};

inline constexpr std::array kAccumulatorNames{atoms::kCount,    atoms::kSum,   atoms::kMax, atoms::kMin,
                                              atoms::kGreatest, atoms::kLeast, atoms::kLog};
constexpr std::size_t totals_of(AccumulatorKind kind) {
  constexpr std::array<std::size_t, kAccumulatorNames.size()> kTotals{1, 3, 2, 2, 4, 4, 0};
  return kTotals[std::size_t(kind)];
}

// In the place of a value that would not outlive the run: a term on the heap, or an atom that a goal has
// made.
inline constexpr Cell kFleeting = Cell::slot(0);

// A rank is a positive double whose bits order the small numbers of one type. -0.0 is below 0.0, as in max/2.
inline constexpr std::int64_t kRankOfZero = std::int64_t{1} << 61;
constexpr std::int64_t order_of_float(Cell number) {
  return std::int64_t(number.bits() >> (Cell::kTagBits + 1)) ^
         -std::int64_t((number.bits() >> Cell::kTagBits) & 1);
}
constexpr double rank_of(std::int64_t order, bool is_reversed) {
  return std::bit_cast<double>((is_reversed ? ~order : order) + kRankOfZero);
}
constexpr Cell number_of_rank(double rank, bool is_float, bool is_reversed) {
  const std::int64_t order = (std::bit_cast<std::int64_t>(rank) - kRankOfZero) ^ -std::int64_t{is_reversed};
  if (!is_float) return Cell::integer(order);
  const Word payload = order < 0 ? (Word(~order) << 1) | 1 : Word(order) << 1;
  return Cell::from_bits((payload << Cell::kTagBits) | Word(gc::Tag::Float));
}

// Cells beyond its capacity are only counted, and the run must then be repeated with more room.
struct CellLog {
  Cell* cells = nullptr;
  Word size = 0;
  Word capacity = 0;
};

// What the fold that is running reads and writes.
struct Folding {
  // Those that its range scans go through.
  Rows rows{};
  double* totals = nullptr;
  CellLog* logs = nullptr;
  std::size_t total_count = 0;
  std::size_t log_count = 0;
  // A constant in machine code would lie outside it, and need a relocation.
  double one = 1;
  double infinity = HUGE_VAL;

  // `place` is that of the first total, or of the log. `argument(n)` gives the nth of `count` cells.
  template <typename Argument>
  [[gnu::always_inline]] void add(AccumulatorKind kind, Word place, std::size_t count,
                                  Argument argument) const {
    switch (kind) {
      case AccumulatorKind::Count: ++totals[place]; return;
      case AccumulatorKind::Sum: return add_to_sum(totals + place, argument(0));
      case AccumulatorKind::Max:
      case AccumulatorKind::Min:
        return add_to_extreme(totals + place, argument(0), kind == AccumulatorKind::Min);
      case AccumulatorKind::Greatest:
      case AccumulatorKind::Least:
        return keep_best(totals + place, {argument(0), argument(1), argument(2)},
                         kind == AccumulatorKind::Least);
      case AccumulatorKind::Log: break;
    }
    CellLog& log = logs[place];
    for (std::size_t at = 0; at < count && log.size + count <= log.capacity; ++at)
      log.cells[log.size + at] = argument(at);
    log.size += count;
  }

  // Of equal numbers the first in the source wins, as in aggregate_all/3. `best` has the totals of a
  // Greatest.
  static bool beats(double number, Cell place, const double* best) {
    return std::bit_cast<Word>(best[1]) == 0 || number > best[0] ||
           (number == best[0] && place.bits() < std::bit_cast<Word>(best[2]));
  }

 private:
  static void add_to_sum(double* sum, Cell value) {
    const double number = value.is_int() || value.is_small_float() ? plain_number(value) : HUGE_VAL;
    sum[0] += number;
    sum[1] += std::abs(number);
    sum[2] += value.is_small_float() ? 1 : 0;
  }

  static void add_to_extreme(double* ranks, Cell value, bool is_least) {
    if (value.is_small_float()) {
      ranks[1] = std::max(ranks[1], rank_of(order_of_float(value), is_least));
    } else {
      ranks[0] = std::max(ranks[0], value.is_int() ? rank_of(value.as_int(), is_least) : HUGE_VAL);
    }
  }

  static void keep_best(double* best, const std::array<Cell, 3>& cells, bool is_least) {
    const double number = is_plain_number(cells[0]) ? plain_number(cells[0]) * (is_least ? -1 : 1) : HUGE_VAL;
    if (!beats(number, cells[1], best)) return;
    best[0] = number;
    for (std::size_t at = 0; at < cells.size(); ++at) best[at + 1] = std::bit_cast<double>(cells[at]);
  }
};

}  // namespace hotpack::wam
