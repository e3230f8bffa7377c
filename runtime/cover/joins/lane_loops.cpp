#include "runtime/cover/joins/lane_loops.hpp"

#include "runtime/cover/relations/array.hpp"

namespace hotpack::runtime::joins {
namespace {

using cfjit::LaneLoop;
using cfjit::LaneOperands;

void locate_portably(LaneLoop loop, const LaneOperands& in, std::size_t count) {
  const auto locate = [&](auto entry_of) {
    for (std::size_t lane = 0; lane < count; ++lane) {
      const std::uint32_t* const start = in.starts + entry_of(lane);
      in.begins[lane] = start[0];
      in.ends[lane] = start[1];
    }
  };
  if (loop.kind == LaneLoop::Kind::Locate) {
    return locate([values = in.values[0], lowest = in.lowest, size = in.size](std::size_t lane) {
      return std::min(values[lane] - lowest, size);
    });
  }
  locate([&](std::size_t lane) {
    std::uint32_t hash = 0;
    for (const std::uint32_t* values : std::span(in.values).first(loop.values))
      hash = cfjit::lane_hash(hash, values[lane]);
    return hash >> in.shift;
  });
}

void sift_portably(LaneLoop loop, const LaneOperands& in, std::size_t count) {
  for (std::uint32_t& row : std::span(in.rows, count)) row = in.order[row];
  std::fill_n(in.passed, words_for(count), ~Word{0});
  const auto require = [&](auto passes) {
    for (std::size_t first = 0; first < count; first += kWordBits)
      in.passed[first / kWordBits] &= word_where(first, count, passes);
  };
  if (loop.kind == LaneLoop::Kind::SiftFiltered)
    require([&](std::size_t at) { return has_bit(in.filter, in.rows[at]); });
  for (std::size_t value = 0; value < loop.values; ++value)
    require([&](std::size_t at) { return in.columns[value][in.rows[at]] == in.values[value][in.lanes[at]]; });
}

}  // namespace

void LaneLoops::run(LaneLoop loop, const LaneOperands& operands, std::size_t count) {
  constexpr std::size_t kItemsPerReport = std::size_t{1} << 15;
  Tier& tier = tiers_[std::size_t(loop.kind)][loop.values];
  tier.is_used = true;
  if (tier.native == nullptr && may_be_native_ && !tier.is_refused) {
    tier.items += count;
    if (waits_ || tier.items >= kItemsPerReport) seek_code(loop, tier);
  }
  if (tier.native == nullptr)
    return (loop.locates() ? locate_portably : sift_portably)(loop, operands, count);
  ++native_entries_;
  tier.native(&operands, count);
}

void LaneLoops::seek_code(LaneLoop loop, Tier& tier) {
  // Room for every shape.
  constexpr std::size_t kCodeBytes = std::size_t{256} << 10;
  if (!tier.request) tier.request = cache_.request(loop, "a loop over lanes");
  const auto work = static_cast<std::int64_t>(std::exchange(tier.items, 0));
  const cfjit::CodeCache::Result result =
      waits_ ? cache_.require(tier.request) : cache_.credit(tier.request, work);
  tier.is_refused = result.is_refused;
  if (!result.code) return;
  const std::span<std::uint8_t> place =
      (pages_ ? *pages_ : pages_.emplace(kCodeBytes)).allocate(result.code->bytes.size());
  tier.is_refused = place.empty();
  if (place.empty()) return;
  const gc::CodePages::Writable writable(place);
  std::ranges::copy(result.code->bytes, place.begin());
  tier.native = reinterpret_cast<cfjit::LaneFunction>(place.data());
  ++native_units_;
  native_bytes_ += place.size();
}

std::vector<LaneLoop> LaneLoops::used() const {
  std::vector<LaneLoop> loops;
  for (std::size_t kind = 0; kind < tiers_.size(); ++kind) {
    for (std::uint32_t values = 0; values < tiers_[kind].size(); ++values) {
      if (tiers_[kind][values].is_used) loops.push_back({LaneLoop::Kind(kind), values});
    }
  }
  return loops;
}

void LaneLoops::add_figures(Statistics& total) const {
  total.native.units += native_units_;
  total.native.entries += native_entries_;
  total.code.native_bytes += native_bytes_;
}

}  // namespace hotpack::runtime::joins
