#include "runtime/cover/aggregates/totals.hpp"

namespace hotpack::runtime {
namespace {

template <typename Combine>
[[gnu::always_inline]] inline void combine_all(Range places, const double* one, const double* other,
                                               double* into, Combine combine) {
  using Two [[gnu::vector_size(2 * sizeof(double))]] = double;
  std::size_t at = places.begin;
  for (Two left, right; at + 2 <= places.end; at += 2) {
    std::memcpy(&left, one + at, sizeof left);
    std::memcpy(&right, other + at, sizeof right);
    const Two both = combine(left, right);
    std::memcpy(into + at, &both, sizeof both);
  }
  if (at < places.end) into[at] = combine(one[at], other[at]);
}

void keep_best(Range places, const double* one, const double* other, double* into) {
  constexpr std::size_t kTotals = wam::totals_of(wam::AccumulatorKind::Greatest);
  for (std::size_t at = places.begin; at < places.end; at += kTotals) {
    const bool has_best = std::bit_cast<gc::Word>(other[at + 1]) != 0;
    const bool is_better =
        has_best && wam::Folding::beats(other[at], std::bit_cast<gc::Cell>(other[at + 2]), one + at);
    std::memmove(into + at, (is_better ? other : one) + at, kTotals * sizeof(double));
  }
}

}  // namespace

void TotalPlaces::add(wam::AccumulatorKind kind, std::uint32_t place) {
  auto next = std::ranges::upper_bound(runs_, place, {}, [](const Run& run) { return run.places.end; });
  if (next != runs_.end() && next->places.begin <= place) return;
  next =
      runs_.insert(next, {merge_of(kind), {place, place + static_cast<std::uint32_t>(wam::totals_of(kind))}});
  const auto join = [&](auto first) {
    if (first[0].merge != first[1].merge || first[0].places.end != first[1].places.begin) return;
    first[0].places.end = first[1].places.end;
    runs_.erase(first + 1);
  };
  if (next + 1 != runs_.end()) join(next);
  if (next != runs_.begin()) join(next - 1);
}

void TotalPlaces::merge(const double* one, const double* other, double* into) const {
  for (const auto [merge, places] : runs_) {
    switch (merge) {
      case Merge::Add: combine_all(places, one, other, into, std::plus()); break;
      case Merge::Raise:
        combine_all(places, one, other, into,
                    [](auto left, auto right) { return left > right ? left : right; });
        break;
      case Merge::KeepBest: keep_best(places, one, other, into); break;
    }
  }
}

void TotalsTree::reset(std::size_t leaves, std::size_t total_count) {
  leaves_ = leaves;
  total_count_ = total_count;
  totals_.assign(std::max<std::size_t>(2 * leaves, 1) * total_count, 0);
}

void TotalsTree::build(const TotalPlaces& places) {
  for (std::size_t number = leaves_; number-- > 1;) {
    places.merge(node(2 * number), node((2 * number) + 1), node(number));
  }
}

template <typename Visit>
void TotalsTree::for_each_node(Range leaves, Visit visit) const {
  for (std::size_t begin = leaves_ + leaves.begin, end = leaves_ + leaves.end; begin < end;
       begin /= 2, end /= 2) {
    if (begin % 2 == 1) visit(node(begin++));
    if (end % 2 == 1) visit(node(--end));
  }
}

void TotalsTree::merge(Range leaves, const TotalPlaces& places, double* into) const {
  for_each_node(leaves, [&](const double* totals) { places.merge(into, totals, into); });
}

const double* TotalsTree::totals_of(Range leaves, const TotalPlaces& places, double* room) const {
  const double* so_far = node(0);
  for_each_node(leaves, [&](const double* totals) {
    if (so_far != node(0)) places.merge(so_far, std::exchange(totals, room), room);
    so_far = totals;
  });
  return so_far;
}

}  // namespace hotpack::runtime
