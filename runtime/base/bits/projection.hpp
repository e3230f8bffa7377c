// Reads a row of answers on one set of examples as a row on a subset of them.
#pragma once

#include <optional>

#include "hotpack/coverage.hpp"
#include "runtime/base/bits/bits.hpp"

namespace hotpack::runtime {

class Projection {
 public:
  using Word = std::uint64_t;

  // Empty unless every one of `wanted` is among `known`.
  static std::optional<Projection> between(std::span<const ExampleNumber> known,
                                           std::span<const ExampleNumber> wanted);
  // Onto the examples whose bits are set.
  static Projection onto(BitRow wanted);

  // `wanted` starts as zeros.
  void apply(const Word* known, Word* wanted) const;

  // The bits to take from one word of the known row.
  struct Selected {
    std::size_t word;
    Word bits;
  };

 private:
  std::vector<Selected> selected_;
};

}  // namespace hotpack::runtime
