#include "runtime/cover/graphs/body.hpp"

namespace hotpack::runtime::graphs {

Body Body::of(std::span<const Goal> goals) {
  std::array<std::uint64_t, kMaxGoals> words{};
  std::ranges::transform(goals, words.begin(), packed);
  std::ranges::sort(words, std::greater());
  Body body;
  for (const std::uint64_t word : std::span(words).first(goals.size()))
    body.bits_ = (body.bits_ << kGoalBits) | word;
  return body;
}

absl::InlinedVector<Step, Body::kMaxGoals> Body::steps(Side side) const {
  absl::InlinedVector<Step, kMaxGoals> found;
  for (std::size_t place = 0; place < size(); ++place) {
    if ((*this)[place].side == side) found.push_back((*this)[place].step);
  }
  return found;
}

Body Body::reversed() const {
  const Side last = (*this)[size() - 1].side == Side::WY ? Side::WY : Side::ZY;
  absl::InlinedVector<Goal, kMaxGoals> goals;
  for (std::size_t place = 0; place < size(); ++place) {
    const auto [side, step] = (*this)[place];
    const Side mirrored = side == last ? Side::XZ : side;
    goals.push_back({side == Side::XZ ? last : mirrored, graphs::reversed(step)});
  }
  return of(goals);
}

}  // namespace hotpack::runtime::graphs
