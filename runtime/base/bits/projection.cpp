#include "runtime/base/bits/projection.hpp"

#include <algorithm>

namespace hotpack::runtime {
namespace {

using Word = Projection::Word;
using Selected = std::span<const Projection::Selected>;

// `extract(word, mask)` packs the bits of the word that the mask selects.
template <typename Extract>
[[gnu::always_inline]] inline void gather(Selected selected, const Word* known, Word* wanted,
                                          Extract extract) {
  std::size_t filled = 0;
  for (const auto [word, mask] : selected) {
    const Word bits = extract(known[word], mask);
    const std::size_t offset = filled % kWordBits;
    const auto count = static_cast<std::size_t>(std::popcount(mask));
    wanted[filled / kWordBits] |= bits << offset;
    if (offset + count > kWordBits) wanted[(filled / kWordBits) + 1] = bits >> (kWordBits - offset);
    filled += count;
  }
}

Word extract_by_loop(Word word, Word mask) {
  if (mask == ~Word{0}) return word;
  Word bits = 0;
  for (unsigned count = 0; mask != 0; mask &= mask - 1, ++count)
    bits |= ((word >> std::countr_zero(mask)) & 1) << count;
  return bits;
}

#if defined(__x86_64__)
[[gnu::target("popcnt")]] void gather_by_instruction(Selected selected, const Word* known, Word* wanted) {
  gather(selected, known, wanted, [](Word word, Word mask) {
    Word bits = 0;
    asm("pext %2, %1, %0" : "=r"(bits) : "r"(word), "r"(mask));
    return bits;
  });
}
#endif

}  // namespace

std::optional<Projection> Projection::between(std::span<const ExampleNumber> known,
                                              std::span<const ExampleNumber> wanted) {
  if (known.size() < wanted.size()) return std::nullopt;
  Projection projection;
  std::size_t at = 0;
  for (const ExampleNumber number : wanted) {
    // The numbers are distinct and ascend, so this one is no further on than if they had no gaps.
    if (at == known.size() || known[at] > number) return std::nullopt;
    const std::size_t furthest = std::min<std::size_t>(at + number - known[at], known.size() - 1);
    at =
        known[furthest] == number
            ? furthest
            : static_cast<std::size_t>(std::lower_bound(&known[at], &known[furthest], number) - known.data());
    if (known[at] != number) return std::nullopt;
    const std::size_t word = at / kWordBits;
    if (projection.selected_.empty() || projection.selected_.back().word != word)
      projection.selected_.push_back({word, 0});
    projection.selected_.back().bits |= Word{1} << (at++ % kWordBits);
  }
  return projection;
}

Projection Projection::onto(BitRow wanted) {
  Projection projection;
  for (std::size_t word = 0; word < wanted.size(); ++word) {
    if (wanted[word] != 0) projection.selected_.push_back({word, wanted[word]});
  }
  return projection;
}

void Projection::apply(const Word* known, Word* wanted) const {
#if defined(__x86_64__)
  if (__builtin_cpu_supports("bmi2")) return gather_by_instruction(selected_, known, wanted);
#endif
  gather(selected_, known, wanted, extract_by_loop);
}

}  // namespace hotpack::runtime
