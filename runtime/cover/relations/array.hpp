// The arrays of join plans. They count against the memory budget, and their items start undefined, since most
// are written at once and a plan lasts only microseconds.
#pragma once

#include <bit>
#include <memory>
#include <span>
#include <utility>

#include "gc/cell.hpp"
#include "runtime/cover/relations/allowance.hpp"

namespace hotpack::runtime::joins {

using gc::Cell;
using gc::Word;

template <typename Item>
class Array {
 public:
  Array() = default;
  Array(Allowance& allowance, std::size_t size) : size_(size) {
    auto items = std::make_unique_for_overwrite<Item[]>(size);
    allowance.take(size * sizeof(Item));
    items_ = {items.release(), {&allowance, size * sizeof(Item)}};
  }
  Array(Allowance& allowance, std::size_t size, Item value) : Array(allowance, size) {
    std::fill_n(data(), size, value);
  }

  // Null only if it was made without a size.
  Item* data() const { return items_.get(); }
  std::size_t size() const { return size_; }
  Item* begin() const { return data(); }
  Item* end() const { return data() + size_; }
  Item& operator[](std::size_t index) const { return data()[index]; }
  void shrink(std::size_t size) { size_ = size; }
  // To at least this size, with `value` in the new places.
  void grow(Allowance& allowance, std::size_t size, Item value) {
    if (size <= size_) return;
    Array larger(allowance, std::max(size, 2 * size_));
    std::fill(std::copy(begin(), end(), larger.begin()), larger.end(), value);
    *this = std::move(larger);
  }

 private:
  struct Release {
    Allowance* allowance;
    std::size_t bytes;

    void operator()(Item* items) const {
      allowance->give_back(bytes);
      delete[] items;
    }
  };

  std::unique_ptr<Item[], Release> items_;
  std::size_t size_ = 0;
};

// A bit for each row of a relation. Those beyond the last row are zeros.
using Bits = Array<Word>;
inline constexpr std::size_t kWordBits = 64;

constexpr std::size_t words_for(std::size_t rows) { return (rows + kWordBits - 1) / kWordBits; }
inline bool has_bit(const Word* bits, std::size_t row) {
  return ((bits[row / kWordBits] >> (row % kWordBits)) & 1) != 0;
}
inline void set_bit(Word* bits, std::size_t row) { bits[row / kWordBits] |= Word{1} << (row % kWordBits); }

inline void clear_beyond(std::size_t rows, Word* bits) {
  if (rows % kWordBits != 0) bits[rows / kWordBits] &= (Word{1} << (rows % kWordBits)) - 1;
}

// The word for the rows from `first` on, made without a jump that depends on the data.
template <typename Passes>
Word word_where(std::size_t first, std::size_t rows, Passes&& passes) {
  Word word = 0;
  for (std::size_t row = std::min(first + kWordBits, rows); row-- > first;)
    word = (2 * word) + (passes(row) ? 1 : 0);
  return word;
}

template <typename Visit>
void for_each_set_bit(const Word* bits, std::size_t rows, Visit visit) {
  for (std::size_t first = 0; first < rows; first += kWordBits) {
    for (Word word = bits[first / kWordBits]; word != 0; word &= word - 1)
      visit(first + static_cast<std::size_t>(std::countr_zero(word)));
  }
}

// Without the popcnt instruction, which a build for any x86-64 may not use, and without a call.
inline std::size_t count_bits(std::span<const Word> bits) {
  std::size_t count = 0;
  for (Word word : bits) {
    word -= (word >> 1) & 0x5555555555555555;
    word = (word & 0x3333333333333333) + ((word >> 2) & 0x3333333333333333);
    count += (((word + (word >> 4)) & 0x0F0F0F0F0F0F0F0F) * 0x0101010101010101) >> 56;
  }
  return count;
}

}  // namespace hotpack::runtime::joins
