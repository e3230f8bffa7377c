#include "runtime/cover/aggregates/segments.hpp"

#include <numeric>

namespace hotpack::runtime {
namespace {

constexpr std::uint32_t kNoWindow = UINT32_MAX;

class FenwickTree {
 public:
  explicit FenwickTree(std::size_t size) : sums_(size + 1) {}

  void add(std::size_t place, std::int64_t amount) {
    for (++place; place < sums_.size(); place += place & -place) sums_[place] += amount;
  }
  std::int64_t before(std::size_t place) const {
    std::int64_t sum = 0;
    for (; place > 0; place &= place - 1) sum += sums_[place];
    return sum;
  }

 private:
  std::vector<std::int64_t> sums_;
};

}  // namespace

void Segments::cut(std::span<const Range> windows) {
  cuts_.assign(1, 0);
  // The windows of one example often end together, and many begin at the first row.
  std::uint32_t last_end = 0;
  for (const auto [begin, end] : windows) {
    if (begin >= end) continue;
    if (begin > 0) cuts_.push_back(begin);
    if (std::exchange(last_end, end) != end) cuts_.push_back(end);
  }
  std::ranges::sort(cuts_);
  cuts_.erase(std::ranges::unique(cuts_).begin(), cuts_.end());
  const auto segment_at = [&](std::uint32_t row) { return count_below<std::uint32_t>(cuts_, row); };
  windows_over_.assign(cuts_.size(), 0);
  first_ending_.assign(cuts_.size(), kNoWindow);
  windows_.resize(windows.size());
  next_ending_.resize(windows.size());
  for (std::uint32_t at = 0; at < windows.size(); ++at) {
    const auto [begin, end] = windows[at];
    const Range window = windows_[at] = begin < end ? Range{segment_at(begin), segment_at(end)} : Range{};
    ++windows_over_[window.begin];
    --windows_over_[window.end];
    next_ending_[at] = std::exchange(first_ending_[window.end], at);
  }
  std::partial_sum(windows_over_.begin(), windows_over_.end(), windows_over_.begin());
}

// Each tuple counts in the last segment that has had it so far. So a window that ends here has those that
// count from its beginning on.
void Segments::count_distinct(std::span<const Cell> log, std::size_t entry_width, std::span<double> counts,
                              TupleNumbers& tuples) const {
  if (std::ranges::find(log, wam::kFleeting) != log.end()) return void(std::ranges::fill(counts, HUGE_VAL));
  tuples.clear(entry_width - 1);
  std::vector<std::uint32_t> last_segments;
  FenwickTree tally(size());
  for (std::uint32_t segment = 0;; ++segment) {
    for (std::uint32_t window = first_ending_[segment]; window != kNoWindow; window = next_ending_[window])
      counts[window] = static_cast<double>(tuples.size() - tally.before(windows_[window].begin));
    if (segment == size()) return;
    std::int64_t arrived = 0;
    for (; log.size() >= entry_width && log.front().as_int() < cuts_[segment + 1];
         log = log.subspan(entry_width)) {
      const std::uint32_t tuple = tuples.add(log.data() + 1);
      if (tuple == last_segments.size()) {
        last_segments.push_back(segment);
        ++arrived;
      } else if (last_segments[tuple] != segment) {
        tally.add(std::exchange(last_segments[tuple], segment), -1);
        ++arrived;
      }
    }
    tally.add(segment, arrived);
  }
}

}  // namespace hotpack::runtime
