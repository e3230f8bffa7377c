// Ground facts as packed rows of cells, in source order, with indexes built when first needed.
// Lookups are safe from many threads; append() needs the table to itself and drops the indexes.
#pragma once

#include <atomic>
#include <map>
#include <mutex>

#include "wam/store/content_index.hpp"
#include "wam/store/indexes_on_demand.hpp"

namespace hotpack::wam {

// Bit N stands for column N. Later columns are never in a set.
using ColumnSet = Word;
constexpr ColumnSet column_bit(std::size_t column) { return column < 64 ? Word{1} << column : 0; }

// A call can know this many columns, since its choice point keeps the set in an integer cell.
inline constexpr std::size_t kKnowableColumns = 59;

// Whether a cell is a number that converts to a double without loss, by a few instructions.
inline bool is_plain_number(Cell cell) {
  constexpr std::int64_t kExact = std::int64_t{1} << 53;
  return cell.is_small_float() || (cell.is_int() && cell.as_int() > -kExact && cell.as_int() < kExact);
}
inline double plain_number(Cell cell) {
  return cell.is_int() ? static_cast<double>(cell.as_int()) : cell.as_small_float();
}

class Table {
 public:
  // A table of facts from model blocks has one more column, the last: the block's number.
  Table(std::size_t arity, bool per_model)
      : arity_(arity), per_model_(per_model), width_(width_for(arity, per_model)) {}

  // The values are interned. `model` counts only in a per-model table.
  void append(std::span<const Cell> values, std::size_t model);

  std::size_t arity() const { return arity_; }
  bool per_model() const { return per_model_; }
  // A row is never empty, so that each has an address of its own.
  static constexpr std::size_t width_for(std::size_t arity, bool per_model) {
    return std::max<std::size_t>(arity + (per_model ? 1 : 0), 1);
  }
  std::size_t width() const { return width_; }
  std::size_t size() const { return size_; }
  std::span<const Cell> row(std::size_t number) const { return {cells_ + (number * width()), arity_}; }
  std::size_t model_of(std::size_t number) const {
    return per_model_ ? static_cast<std::size_t>(cells_[(number * width()) + arity_].as_int()) : 0;
  }
  bool has_only_plain_numbers(std::size_t column) const { return (plain_numbers_ & column_bit(column)) != 0; }

  // An index on some of the given columns and the model's; the caller tests the rest. Columns that
  // hold the same constant in every call are taken last, since they seldom follow the order of rows.
  const Index& index_for(ColumnSet varying, ColumnSet constant = 0,
                         const ParallelFor* threads = nullptr) const {
    for (const Selection* known = selections_.load(std::memory_order_acquire); known != nullptr;
         known = known->next) {
      if (known->varying == varying && known->constant == constant) return *known->index;
    }
    return select_index(varying, constant, threads);
  }
  // The same for a call, which has no constants and must find its index quickly.
  [[gnu::always_inline]] const Index& index_for_call(ColumnSet known) const {
    const Index* const index =
        known < by_known_.size() ? by_known_[known].load(std::memory_order_acquire) : nullptr;
    return index != nullptr ? *index : index_for(known);
  }
  // Native code reads those indexes itself, from an array with a place for each set of this many columns.
  static constexpr std::size_t kQuickColumns = 6;
  static constexpr std::size_t offset_of_quick_indexes() { return offsetof(Table, by_known_); }

  // For a call that its index leaves more rows than this: an index on all that it has bound, or null.
  static constexpr std::size_t kLongScan = 64;
  const ContentIndex* index_for_content(std::span<const Cell> arguments) const;

 private:
  struct Selection {
    ColumnSet varying;
    ColumnSet constant;
    const Index* index;
    const Selection* next;
  };

  void grow();
  const Index& select_index(ColumnSet varying, ColumnSet constant, const ParallelFor* threads) const;
  const Index& refine(const Index& coarse, std::uint32_t column, const ParallelFor* threads) const;
  const Index& index_on(const Index& coarse, std::uint32_t column, const ParallelFor* threads) const;
  bool starts_grouped_by(const Index::Columns& columns) const;

  std::size_t arity_;
  bool per_model_;
  std::size_t width_;
  // In one of the two below. A large table grows within address space reserved far ahead, so its pages
  // are touched once and never copied.
  Cell* cells_ = nullptr;
  std::vector<Cell> small_;
  std::unique_ptr<gc::Mapping> large_;
  std::size_t size_ = 0;
  std::size_t capacity_ = 0;
  ColumnSet plain_numbers_ = ~ColumnSet{0};

  mutable std::mutex mutex_;
  mutable std::atomic<const Selection*> selections_ = nullptr;
  mutable std::array<std::atomic<const Index*>, std::size_t{1} << kQuickColumns> by_known_{};
  mutable std::vector<std::unique_ptr<Selection>> selection_store_;
  mutable std::map<Index::Columns, Index> indexes_;
  IndexesOnDemand<ContentIndex> content_indexes_;
};

}  // namespace hotpack::wam
