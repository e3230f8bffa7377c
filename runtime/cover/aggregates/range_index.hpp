// The rows of a table in order of key and time, so that a window on one entity is a range of them.
#pragma once

#include "runtime/cover/aggregates/tuple_numbers.hpp"
#include "wam/store/database.hpp"

namespace hotpack::runtime {

// Bits that say what a column holds.
namespace kinds {
inline constexpr std::uint8_t kInteger = 1;
inline constexpr std::uint8_t kFloat = 2;
inline constexpr std::uint8_t kMissing = 4;
// Also a number that is not plain.
inline constexpr std::uint8_t kOther = 8;
}  // namespace kinds

inline std::uint8_t kind_of(Cell cell, Cell missing) {
  if (wam::is_plain_number(cell)) return cell.is_int() ? kinds::kInteger : kinds::kFloat;
  return cell == missing ? kinds::kMissing : kinds::kOther;
}

// The rows with one key.
struct Entity {
  // Of all the rows in the source.
  const Cell* cells = nullptr;
  std::size_t width = 0;
  // In order of time, and otherwise as in the source. A row whose time is no plain number comes last.
  std::span<const std::uint32_t> rows = {};
  // Of those that have one.
  std::span<const double> times = {};
  std::uint8_t kinds_of_time = 0;
};

class RangeIndex {
 public:
  static constexpr std::size_t kMaxKeys = 4;

  struct Columns {
    std::vector<std::uint32_t> keys;
    std::optional<std::uint32_t> time;

    friend auto operator<=>(const Columns&, const Columns&) = default;
  };

  // The rows must outlive it. It is the same for any number of `parts`, which `threads` may share.
  RangeIndex(std::span<const Cell> cells, std::size_t width, const Columns& columns, Cell missing,
             std::size_t parts = 1, const wam::ParallelFor* threads = nullptr);

  Entity find(const Cell* key) const;
  double rows_per_key() const { return static_cast<double>(starts_.back()) / std::max(keys_.size(), 1U); }

 private:
  struct Part;

  void read(Part& part, const Columns& columns, Cell missing) const;
  void lay_out(std::span<Part> parts);
  void scatter(Part& part);
  void sort_by_time(std::size_t key);

  const Cell* cells_;
  std::size_t width_;
  TupleNumbers keys_;
  // By key, and one more.
  std::vector<std::uint32_t> starts_;
  std::vector<std::uint8_t> kinds_of_time_;
  // They are not cleared, since touching new memory is much of the work that threads can share.
  std::unique_ptr<std::uint32_t[]> rows_;
  std::unique_ptr<double[]> times_;
};

}  // namespace hotpack::runtime
