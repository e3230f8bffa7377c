// The examples for which a search keeps a bit with each body: all the positive ones, and the negative ones or
// a sample of them. Without noise, all that matters of the rest is whether a rule covers any.
#pragma once

#include "runtime/learn/learners/rule_task.hpp"

namespace hotpack::learn {

struct ExampleRows {
  explicit ExampleRows(const RuleTask& task) : bit_of(task.engine.example_count() + 1) {
    constexpr std::size_t kSample = 1024;
    // The sample is scattered, since an even spread could fall into step with the order of the file.
    const std::size_t one_in = task.settings.noisy ? 1 : std::max(task.negatives.size(), kSample) / kSample;
    const auto is_sampled = [&](ExampleNumber one) { return mixed(one, 0) % one_in == 0; };
    examples = united(task.positives, filtered(task.negatives, is_sampled));
    others = without(task.negatives, examples);
    for (std::uint32_t bit = 0; bit < examples.size(); ++bit) bit_of[examples[bit]] = bit;
    is_negative = all = first_bits(examples.size());
    is_positive.resize(all.size());
    for (const ExampleNumber example : task.positives) set_bit(is_positive, bit_of[example]);
    subtract(is_negative, is_positive);
  }

  std::size_t words() const { return all.size(); }
  std::size_t negatives_in(BitRow row) const { return count_common(row, is_negative); }
  // Sets the bits of the examples that a query covers.
  void add_covered(const Coverage& coverage, std::size_t query, std::span<std::uint64_t> row) const {
    const std::span<const ExampleNumber> asked = coverage.examples();
    if (asked.size() == examples.size()) return unite(row, coverage.bits(query));
    for_each_bit(coverage.bits(query), [&](std::size_t at) { set_bit(row, bit_of[asked[at]]); });
  }
  // Likewise, and of those on which it is undecided.
  void add_possible(const Coverage& coverage, std::size_t query, std::span<std::uint64_t> row) const {
    add_covered(coverage, query, row);
    for (const Undecided& one : coverage.undecided(query)) set_bit(row, bit_of[one.example]);
  }

  ExampleList examples;
  // The negative examples that have no bit.
  ExampleList others;
  // By example number.
  std::vector<std::uint32_t> bit_of;
  Bits all;
  Bits is_positive;
  Bits is_negative;
};

// A body that a search tries.
struct Trial {
  // Canonical.
  PackedBody body;
  // The examples that it covers. Unless it is exact, they may be too many.
  Bits row;
  bool is_exact = false;
  // A rule that contains it is of no use above this size.
  std::uint32_t size_limit = UINT32_MAX;
};
using Trials = std::vector<Trial>;

}  // namespace hotpack::learn
