// Most formulas are just one count, sum, mean or extreme, and there are millions of cells. These are read
// kind by kind, without a jump that depends on the data. Whatever is rare is left to the Calculator.
#pragma once

#include "runtime/cover/aggregates/formula.hpp"

namespace hotpack::runtime {

class PlainReads {
 public:
  explicit PlainReads(std::span<const FormulaOutput> outputs = {});

  // Writes small numbers, or none, into the row. Returns the outputs that it has left, for which it may use
  // `room`.
  std::span<const std::uint32_t> read(const Operands& operands, Cell* row,
                                      std::vector<std::uint32_t>& room) const;

 private:
  struct Read {
    std::uint32_t window;
    std::uint32_t count;
    std::uint32_t accumulator;
    std::uint32_t column;
    std::uint32_t output;
  };

  std::vector<Read> counts_;
  std::vector<Read> sums_;
  std::vector<Read> means_;
  std::vector<Read> distincts_;
  std::vector<Read> maxima_;
  std::vector<Read> minima_;
  std::vector<std::uint32_t> others_;
};

}  // namespace hotpack::runtime
