#include "runtime/learn/trees/bins.hpp"

#include <cstring>

namespace hotpack::learn {
namespace {

// A sum of floats depends a little on its order. So a threshold parts no values that are all but equal, and
// is no round number that such a sum might come to.
bool are_apart(double low, double high, double usual) {
  constexpr double kRoundingOfSums = 1e-11;
  return high - low > kRoundingOfSums * std::max({std::abs(low), std::abs(high), usual});
}

double threshold_between(double low, double high) {
  constexpr double kOffCentre = 0.4937;
  const double exact = std::lerp(low, high, kOffCentre);
  // With four digits of the gap, so that a saved model is short.
  const double scale = std::pow(10, 3 - std::floor(std::log10(high - low)));
  const double shortened = std::round(exact * scale) / scale;
  return low < shortened && shortened < high ? shortened : exact;
}

}  // namespace

BinnedColumn::BinnedColumn(std::span<const double> values, std::span<const std::uint32_t> sample,
                           std::size_t most_bins)
    : bins(words_for(values.size()) * kWordBits) {
  std::vector<double> sorted;
  for (const std::uint32_t place : sample) {
    if (std::isfinite(values[place])) sorted.push_back(values[place]);
  }
  std::ranges::sort(sorted);
  const double usual =
      sorted.empty() ? 0 : std::max(-sorted[sorted.size() / 10], sorted[sorted.size() * 9 / 10]);
  // Where each run of equal values ends.
  const std::vector<std::size_t> ends = filtered(indices(sorted.size(), 1), [&](std::size_t at) {
    return at == sorted.size() || are_apart(sorted[at - 1], sorted[at], usual);
  });
  // Bins are equally wide on this scale. It is the t-digest's, and finer at both ends, where rare values are
  // often the largest, and matter most.
  const auto scale = [&](std::size_t count) { return std::asin(ratio(2 * count, sorted.size()) - 1); };
  const std::vector<double> ends_on_scale = transformed(ends, scale);
  double start = scale(0);
  for (std::size_t run = 0, first = 0; run < ends.size(); ++run) {
    const std::size_t bins_left = most_bins - typical.size();
    const std::size_t runs_left = ends.size() - run;
    // The next run may be a common value, which then gets a bin of its own.
    const bool is_full =
        runs_left <= bins_left ||
        (bins_left > 1 && std::midpoint(ends_on_scale[run], ends_on_scale[run + 1]) - start >=
                              ratio(ends_on_scale.back() - start, bins_left));
    if (!is_full) continue;
    start = ends_on_scale[run];
    typical.push_back(sorted[(first + ends[run] - 1) / 2]);
    first = ends[run];
    if (runs_left > 1) thresholds.push_back(threshold_between(sorted[first - 1], sorted[first]));
  }

  // A binary search of fixed length, without a jump that depends on the value.
  std::vector<double> padded = thresholds;
  padded.resize(std::bit_ceil(thresholds.size() + 1), kInfinite);
  const double* const limits = padded.data();
  const std::size_t first_step = padded.size() / 2;
  for (Bin* bin = bins.data(); const double value : values) {
    std::size_t below = 0;
    for (std::size_t step = first_step; step > 0; step /= 2)
      below += step & -std::size_t{limits[below + step - 1] < value};
    *bin++ = static_cast<Bin>((below + 1) & -std::size_t{!std::isnan(value)});
  }
}

std::uint64_t BinRange::in_word(const BinnedColumn::Bin* bins) const {
  static_assert(std::endian::native == std::endian::little);
  // Multiplying by it gathers the lowest bits of eight bytes in the highest byte.
  constexpr std::uint64_t kGather = 0x0102040810204080;
  constexpr std::size_t kByteBits = 8;
  std::array<std::uint8_t, kWordBits> flags{};
  for (std::size_t at = 0; at < kWordBits; ++at) flags[at] = has(bins[at]) ? 1 : 0;
  std::uint64_t word = 0;
  for (std::size_t at = 0; at < kWordBits; at += kByteBits) {
    std::uint64_t eight = 0;
    std::memcpy(&eight, &flags[at], sizeof eight);
    word |= ((eight * kGather) >> (kWordBits - kByteBits)) << at;
  }
  return word;
}

}  // namespace hotpack::learn
