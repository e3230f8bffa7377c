// Sets of small numbers as rows of bits: number N is bit N, counting through the words from the low end.
#pragma once

#include <bit>
#include <cstdint>
#include <span>
#include <vector>

namespace hotpack::runtime {

using BitRow = std::span<const std::uint64_t>;
using Bits = std::vector<std::uint64_t>;

inline constexpr std::size_t kWordBits = 64;

constexpr std::size_t words_for(std::size_t bits) { return (bits + kWordBits - 1) / kWordBits; }

inline bool has_bit(BitRow row, std::size_t number) {
  return ((row[number / kWordBits] >> (number % kWordBits)) & 1) != 0;
}

inline void set_bit(std::span<std::uint64_t> row, std::size_t number) {
  row[number / kWordBits] |= std::uint64_t{1} << (number % kWordBits);
}

inline void clear_bit(std::span<std::uint64_t> row, std::size_t number) {
  row[number / kWordBits] &= ~(std::uint64_t{1} << (number % kWordBits));
}

// The numbers below `count`.
Bits first_bits(std::size_t count);

// These two use the processor's instruction where there is one. The rows are of one length.
std::size_t count_bits(BitRow row);
std::size_t count_common(BitRow one, BitRow other);

inline bool is_subset(BitRow some, BitRow all) {
  for (std::size_t word = 0; word < some.size(); ++word) {
    if ((some[word] & ~all[word]) != 0) return false;
  }
  return true;
}

// These three change the first row.
inline void unite(std::span<std::uint64_t> row, BitRow other) {
  for (std::size_t word = 0; word < row.size(); ++word) row[word] |= other[word];
}

inline void intersect(std::span<std::uint64_t> row, BitRow other) {
  for (std::size_t word = 0; word < row.size(); ++word) row[word] &= other[word];
}

inline void subtract(std::span<std::uint64_t> row, BitRow other) {
  for (std::size_t word = 0; word < row.size(); ++word) row[word] &= ~other[word];
}

// Calls `visit(number)` for each number that both rows have, ascending.
template <typename Visit>
void for_each_common(BitRow one, BitRow other, Visit visit) {
  for (std::size_t word = 0; word < one.size(); ++word) {
    for (std::uint64_t rest = one[word] & other[word]; rest != 0; rest &= rest - 1)
      visit((word * kWordBits) + static_cast<std::size_t>(std::countr_zero(rest)));
  }
}

template <typename Visit>
void for_each_bit(BitRow row, Visit visit) {
  for_each_common(row, row, visit);
}

}  // namespace hotpack::runtime
