// Numbers tuples of cells, all of one width, in the order in which they are first met.
#pragma once

#include <optional>

#include "wam/term/term.hpp"

namespace hotpack::runtime {

using gc::Cell;
using gc::Word;

inline Cell number_cell(std::size_t number) { return Cell::integer(static_cast<std::int64_t>(number)); }

class TupleNumbers {
 public:
  explicit TupleNumbers(std::size_t width = 0) { clear(width); }

  std::uint32_t size() const { return size_; }
  std::size_t width() const { return width_; }
  const Cell* operator[](std::size_t number) const { return cells_.data() + (number * width_); }

  std::optional<std::uint32_t> find(const Cell* tuple) const {
    const std::uint32_t entry = entries_[place_of(tuple)];
    return entry != 0 ? std::optional(entry - 1) : std::nullopt;
  }

  // Rows with one key often follow each other, so the last tuple is tried first.
  [[gnu::always_inline]] std::uint32_t add(const Cell* tuple) {
    if (size_ > 0 && has(last_, tuple)) return last_;
    const std::size_t place = place_of(tuple);
    return last_ = entries_[place] != 0 ? entries_[place] - 1 : insert(place, tuple);
  }

  void clear(std::size_t width) {
    constexpr std::size_t kFewestEntries = 64;
    make_entries(std::max(std::bit_ceil(std::size_t{2} * size_), kFewestEntries));
    width_ = width;
    size_ = 0;
    cells_.clear();
  }

 private:
  [[gnu::always_inline]] bool has(std::uint32_t number, const Cell* tuple) const {
    const Cell* const own = (*this)[number];
    return width_ == 1 ? *own == *tuple : std::equal(own, own + width_, tuple);
  }

  [[gnu::always_inline]] std::size_t place_of(const Cell* tuple) const {
    Word hash = 0;
    for (const Cell cell : std::span(tuple, width_)) hash = wam::mix(hash, cell.bits());
    std::size_t place = wam::mix(hash, hash) >> shift_;
    while (entries_[place] != 0 && !has(entries_[place] - 1, tuple))
      place = (place + 1) & (entries_.size() - 1);
    return place;
  }

  std::uint32_t insert(std::size_t place, const Cell* tuple) {
    cells_.insert(cells_.end(), tuple, tuple + width_);
    entries_[place] = ++size_;
    if (std::size_t{2} * size_ > entries_.size()) {
      make_entries(4 * entries_.size());
      for (std::uint32_t number = 0; number < size_; ++number)
        entries_[place_of((*this)[number])] = number + 1;
    }
    return size_ - 1;
  }

  void make_entries(std::size_t count) {
    entries_.assign(count, 0);
    shift_ = std::countl_zero(count - 1);
  }

  std::size_t width_ = 0;
  std::uint32_t size_ = 0;
  std::uint32_t last_ = 0;
  int shift_ = 0;
  // A tuple's number and one more, or else 0.
  std::vector<std::uint32_t> entries_;
  std::vector<Cell> cells_;
};

}  // namespace hotpack::runtime
