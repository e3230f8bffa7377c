// A numeric feature as a byte for each example, so that a tree finds its best threshold from a histogram.
#pragma once

#include "runtime/learn/dataset/dataset.hpp"

namespace hotpack::learn {

struct BinnedColumn {
  using Bin = std::uint8_t;
  static constexpr Bin kMissing = 0;

  BinnedColumn() = default;
  // NaN is missing. The bins follow the quantiles of the values at the places `sample`.
  BinnedColumn(std::span<const double> values, std::span<const std::uint32_t> sample, std::size_t most_bins);
  // For a test that holds or not.
  explicit BinnedColumn(BitRow covered) : typical{1}, bins(covered.size() * kWordBits) {
    for_each_bit(covered, [&](std::size_t place) { bins[place] = 1; });
  }

  // With the one for missing values.
  std::size_t bin_count() const { return thresholds.size() + 2; }

  // Ascending. Bin N + 1 ends at threshold N.
  std::vector<double> thresholds;
  // A value that each bin has, from bin 1 on. Empty if the sample has none.
  std::vector<double> typical;
  // By the place of an example.
  std::vector<Bin> bins;
};

// The bins that take the yes-branch of a cut whose threshold is a bin.
struct BinRange {
  explicit BinRange(const Ensemble::Cut& cut)
      : least(cut.kind == Ensemble::Cut::Kind::Above ? static_cast<BinnedColumn::Bin>(cut.threshold + 1) : 1),
        width((cut.kind == Ensemble::Cut::Kind::AtMost ? static_cast<BinnedColumn::Bin>(cut.threshold)
                                                       : UINT8_MAX) -
              least) {}

  bool has(BinnedColumn::Bin bin) const { return static_cast<BinnedColumn::Bin>(bin - least) <= width; }
  // A bit for each of a word's examples. The bins are padded to whole words.
  std::uint64_t in_word(const BinnedColumn::Bin* bins) const;

  BinnedColumn::Bin least;
  BinnedColumn::Bin width;
};

}  // namespace hotpack::learn
