// Numbers cells in the order in which they are met. Most terms have few variables, and those need no hash
// table.
#pragma once

#include "wam/term/term.hpp"

namespace hotpack::wam {

class CellNumbers {
 public:
  // A new cell gets the next number.
  [[gnu::always_inline]] std::uint32_t of(Cell cell) {
    for (std::uint32_t number = 0; number < std::min(size_, kFew); ++number) {
      if (first_[number] == cell) return number;
    }
    if (size_ >= kFew) return of_later(cell);
    first_[size_] = cell;
    return size_++;
  }
  // Returns whether it is new.
  bool add(Cell cell) {
    const std::uint32_t before = size_;
    return of(cell) == before;
  }
  std::uint32_t size() const { return size_; }
  bool is_hashed() const { return size_ > kFew; }

 private:
  static constexpr std::uint32_t kFew = 16;

  std::uint32_t of_later(Cell cell) {
    const auto [entry, is_new] = later_.try_emplace(cell, size_);
    size_ += is_new ? 1 : 0;
    return entry->second;
  }

  std::uint32_t size_ = 0;
  std::array<Cell, kFew> first_;
  HashMap<Cell, std::uint32_t> later_;
};

// For a part of a stored term, or one that has been put together from others.
inline StoredTerm renumbered(Arena& arena, Cell term) {
  CellNumbers numbers;
  const Cell root = substitute(
      arena, term, [&](std::uint32_t number) { return Cell::slot(numbers.of(Cell::slot(number))); });
  return {root, numbers.size()};
}

}  // namespace hotpack::wam
