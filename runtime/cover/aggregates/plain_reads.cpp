#include "runtime/cover/aggregates/plain_reads.hpp"

namespace hotpack::runtime {
namespace {

[[gnu::always_inline]] inline Cell chosen(bool takes_first, Cell first, Cell second) {
  const Word mask = -Word{takes_first};
  return Cell::from_bits((first.bits() & mask) | (second.bits() & ~mask));
}

// These give kIrregular for what is rare.
[[gnu::always_inline]] inline Cell plain_sum(const double* sum) {
  if (sum[1] >= kExactIntegers) [[unlikely]]
    return kIrregular;
  const Word rotated = std::rotl(std::bit_cast<Word>(sum[0]), 1);
  // The sum is far below the largest small float, so only a tiny one does not fit.
  if (rotated - 2 < Cell::kFloatBias + (Word{1} << 53) - 2) [[unlikely]]
    return kIrregular;
  return chosen(std::bit_cast<Word>(sum[2]) != 0, Cell::floating(sum[0]),
                Cell::integer(static_cast<std::int64_t>(sum[0])));
}

[[gnu::always_inline]] inline Cell plain_mean(const double* sum, double count) {
  if (sum[1] >= kExactIntegers) [[unlikely]]
    return kIrregular;
  const double mean = sum[0] / std::max(count, 1.0);
  if (!Cell::fits(mean)) [[unlikely]]
    return kIrregular;
  // Integers have an integer for their quotient if it is whole.
  const auto whole = static_cast<std::int64_t>(mean);
  const bool is_float =
      (sum[2] > 0) | (whole * static_cast<std::int64_t>(count) != static_cast<std::int64_t>(sum[0]));
  return chosen(count > 0, chosen(is_float, Cell::floating(mean), Cell::integer(whole)), Cell());
}

// Its sum, if it is `aggregate_all(r(sum(X), count), Goal, r(S, N)), N > 0, V is S / N`.
const Instruction* sum_of_mean(const Formula& formula) {
  const std::vector<Instruction>& steps = formula.instructions;
  if (steps.size() != 5 || formula.results != std::vector{4U} || steps[3].operation != Operation::Less ||
      steps[4].operation != Operation::Divide)
    return nullptr;
  const Instruction& sum = steps[steps[4].first];
  const Instruction& count = steps[steps[4].second];
  const bool has_guard =
      steps[3].second == steps[4].second && steps[steps[3].first].constant == Cell::integer(0);
  const bool is_mean = sum.operation == Operation::Sum && count.operation == Operation::Count &&
                       sum.window == count.window && sum.first == count.first;
  return has_guard && is_mean ? &sum : nullptr;
}

[[gnu::always_inline]] inline Cell plain_extreme(const double* ranks, bool is_least) {
  const Word of_integers = std::bit_cast<Word>(ranks[0]);
  const Word of_floats = std::bit_cast<Word>(ranks[1]);
  if (std::min(of_integers, of_floats) != 0 || ranks[0] == HUGE_VAL) [[unlikely]]
    return kIrregular;
  return chosen(of_floats != 0, wam::number_of_rank(ranks[1], true, is_least),
                chosen(of_integers != 0, wam::number_of_rank(ranks[0], false, is_least), Cell()));
}

}  // namespace

PlainReads::PlainReads(std::span<const FormulaOutput> outputs) {
  for (std::uint32_t output = 0; output < outputs.size(); ++output) {
    const auto& [formula, column] = outputs[output];
    const Instruction* const mean = sum_of_mean(formula);
    const Instruction& only = mean != nullptr ? *mean : formula.instructions.front();
    const Read read{only.window, only.first, only.second, static_cast<std::uint32_t>(column), output};
    switch (formula.instructions.size() == 1 && formula.results.size() == 1 ? only.operation
                                                                            : Operation::Input) {
      case Operation::Count: counts_.push_back(read); break;
      case Operation::Sum: sums_.push_back(read); break;
      case Operation::Max: maxima_.push_back(read); break;
      case Operation::Min: minima_.push_back(read); break;
      case Operation::Distinct: distincts_.push_back(read); break;
      default: mean != nullptr ? means_.push_back(read) : others_.push_back(output);
    }
  }
}

std::span<const std::uint32_t> PlainReads::read(const Operands& operands, Cell* row,
                                                std::vector<std::uint32_t>& room) const {
  room = others_;
  const double* const* const by_window = operands.totals;
  const auto read_all = [&](std::span<const Read> reads, auto result_of) {
    for (const Read& read : reads) {
      const double* const totals = by_window[read.window];
      const Cell result =
          totals != nullptr && totals[read.count] < kExactIntegers ? result_of(totals, read) : kIrregular;
      row[read.column] = result;
      if (result == kIrregular) [[unlikely]]
        room.push_back(read.output);
    }
  };
  read_all(counts_, [](const double* totals, const Read& read) {
    return Cell::integer(static_cast<std::int64_t>(totals[read.count]));
  });
  read_all(sums_,
           [](const double* totals, const Read& read) { return plain_sum(totals + read.accumulator); });
  read_all(means_, [](const double* totals, const Read& read) {
    return plain_mean(totals + read.accumulator, totals[read.count]);
  });
  read_all(distincts_, [&](const double* /*totals*/, const Read& read) {
    const double count = operands.distinct[(read.accumulator * operands.distinct_stride) + read.window];
    return count < kExactIntegers ? Cell::integer(static_cast<std::int64_t>(count)) : kIrregular;
  });
  read_all(maxima_, [](const double* totals, const Read& read) {
    return plain_extreme(totals + read.accumulator, false);
  });
  read_all(minima_, [](const double* totals, const Read& read) {
    return plain_extreme(totals + read.accumulator, true);
  });
  return room;
}

}  // namespace hotpack::runtime
