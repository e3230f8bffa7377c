// Cuts an entity's rows wherever a window begins or ends. Each window is then a range of whole segments, and
// each row is folded once, however many windows it lies in.
#pragma once

#include "runtime/cover/aggregates/totals.hpp"
#include "runtime/cover/aggregates/tuple_numbers.hpp"

namespace hotpack::runtime {

// As std::lower_bound, but without a jump that depends on the data.
template <typename Number>
std::uint32_t count_below(std::span<const Number> ascending, Number limit) {
  std::size_t first = 0;
  for (std::size_t count = ascending.size(); count > 1; count -= count / 2)
    first += ascending[first + (count / 2) - 1] < limit ? count / 2 : 0;
  return static_cast<std::uint32_t>(first + (!ascending.empty() && ascending[first] < limit ? 1 : 0));
}

class Segments {
 public:
  // The windows are ranges of rows. One whose end is not after its beginning is empty.
  void cut(std::span<const Range> windows);

  std::size_t size() const { return cuts_.size() - 1; }
  Range rows_of(std::size_t segment) const { return {cuts_[segment], cuts_[segment + 1]}; }
  bool is_in_a_window(std::size_t segment) const { return windows_over_[segment] > 0; }
  // The rows from this segment up to the next that is in no window.
  Range stretch_from(std::size_t segment) const {
    std::size_t end = segment;
    while (is_in_a_window(end)) ++end;
    return {cuts_[segment], cuts_[end]};
  }
  // As ranges of segments.
  std::span<const Range> windows() const { return windows_; }

  // For each window, the number of distinct tuples in a log. Each entry of that is a row's position and a
  // tuple, and the positions ascend. If a cell is fleeting, all counts are infinite.
  void count_distinct(std::span<const Cell> log, std::size_t entry_width, std::span<double> counts,
                      TupleNumbers& tuples) const;

 private:
  std::vector<std::uint32_t> cuts_;
  std::vector<std::int32_t> windows_over_;
  std::vector<Range> windows_;
  // The windows that end where a segment begins are a chain, from here through `next_ending_`.
  std::vector<std::uint32_t> first_ending_;
  std::vector<std::uint32_t> next_ending_;
};

}  // namespace hotpack::runtime
