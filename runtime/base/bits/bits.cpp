#include "runtime/base/bits/bits.hpp"

namespace hotpack::runtime {
namespace {

[[gnu::always_inline]] inline std::size_t count_portably(BitRow one, BitRow other) {
  std::size_t count = 0;
  for (std::size_t word = 0; word < one.size(); ++word)
    count += static_cast<std::size_t>(std::popcount(one[word] & other[word]));
  return count;
}

#if defined(__x86_64__)
[[gnu::target("popcnt")]] std::size_t count_by_instruction(BitRow one, BitRow other) {
  return count_portably(one, other);
}
#endif

}  // namespace

Bits first_bits(std::size_t count) {
  Bits bits(words_for(count), ~std::uint64_t{0});
  if (count % kWordBits != 0) bits.back() >>= kWordBits - (count % kWordBits);
  return bits;
}

std::size_t count_common(BitRow one, BitRow other) {
#if defined(__x86_64__)
  if (__builtin_cpu_supports("popcnt")) return count_by_instruction(one, other);
#endif
  return count_portably(one, other);
}

std::size_t count_bits(BitRow row) { return count_common(row, row); }

}  // namespace hotpack::runtime
