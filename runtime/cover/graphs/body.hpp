// Up to three goals on a graph, which tie a start X to an end Y. These are all the bodies that make a rule
// h(X, Y) closed and connected:
//
//   X = Y            one to three goals on the pair itself
//   X - Z - Y        a path, perhaps with a second goal on one of its sides, or one on the pair
//   X - Z - W - Y    a longer path
//   Z = X - Y        a loop of two goals at the start, or at the end
#pragma once

#include <absl/container/inlined_vector.h>

#include <ranges>

#include "runtime/cover/graphs/graph.hpp"

namespace hotpack::runtime::graphs {

// The two variables of a goal, in the direction of its step.
enum class Side : std::uint8_t { XY = 1, XZ, ZW, ZY, WY };

class Body {
 public:
  static constexpr std::size_t kMaxGoals = 3;

  struct Goal {
    Side side;
    Step step;
  };

  Body() = default;
  // The goals are in the order of their sides, and those of one side in the order of their steps.
  static constexpr Body in_order(std::initializer_list<Goal> goals) {
    Body body;
    for (const Goal goal : std::views::reverse(goals)) body.bits_ = (body.bits_ << kGoalBits) | packed(goal);
    return body;
  }
  // These may be in any order.
  static Body of(std::span<const Goal> goals);

  std::size_t size() const { return (std::bit_width(bits_) + kGoalBits - 1) / kGoalBits; }
  Goal operator[](std::size_t place) const {
    const std::uint64_t goal = (bits_ >> (kGoalBits * place)) & ((1U << kGoalBits) - 1);
    return {Side(goal >> kStepBits), static_cast<Step>(goal & ((1U << kStepBits) - 1))};
  }
  absl::InlinedVector<Step, kMaxGoals> steps(Side side) const;
  // With X and Y exchanged.
  Body reversed() const;

  auto operator<=>(const Body&) const = default;
  struct Hash {
    std::size_t operator()(Body body) const {
      const std::uint64_t product = body.bits_ * 0x9e3779b97f4a7c15;
      return product ^ (product >> 32);
    }
  };

 private:
  static constexpr std::size_t kStepBits = std::bit_width(Graph::kMaxRelations);
  static constexpr std::size_t kGoalBits = kStepBits + 3;

  static constexpr std::uint64_t packed(Goal goal) {
    return (std::uint64_t(goal.side) << kStepBits) | goal.step;
  }

  std::uint64_t bits_ = 0;
};

// X, Y, Z and W are 0 to 3.
using VariablePair = std::pair<std::size_t, std::size_t>;
constexpr VariablePair variables_on(Side side) {
  constexpr std::array<VariablePair, 5> kPairs{{{0, 1}, {0, 2}, {2, 3}, {2, 1}, {3, 1}}};
  return kPairs[std::size_t(side) - 1];
}

}  // namespace hotpack::runtime::graphs
