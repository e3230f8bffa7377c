// The connected parts of a clause's body: goals are in one part if variables link them.
#pragma once

#include "runtime/base/collections/ranges.hpp"

namespace hotpack::learn {

class Parts {
 public:
  using Numbers = absl::InlinedVector<std::uint32_t, 16>;

  // The first `ground` variables link nothing. They are the head's, which an example gives their values.
  explicit Parts(std::size_t ground) : ground_(ground) {}

  // Adds the next goal, by the numbers of its variables.
  void add(const auto& variables) {
    std::uint32_t part = of_goal_.emplace_back(of_goal_.size());
    for (const std::size_t variable : variables) {
      if (variable < ground_) continue;
      if (first_goal_.size() <= variable) first_goal_.resize(variable + 1, kNoGoal);
      if (first_goal_[variable] == kNoGoal) first_goal_[variable] = of_goal_.size() - 1;
      const auto [kept, merged] = std::minmax({part, of_goal_[first_goal_[variable]]});
      if (kept != merged) std::ranges::replace(of_goal_, merged, kept);
      part = kept;
    }
  }

  // By goal: the first goal of its part.
  const Numbers& of_goals() const { return of_goal_; }

  // Those of the goals that can affect a test with these variables. On an example that the clause covers the
  // others have a solution, and trying their further ones would only take time.
  template <typename Goals>
  Goals linked_to(const Goals& goals, const auto& variables) const {
    Numbers parts;
    for (const std::size_t variable : variables) {
      if (variable < first_goal_.size() && first_goal_[variable] != kNoGoal)
        index_adding(parts, of_goal_[first_goal_[variable]]);
    }
    Goals linked;
    for (std::size_t at = 0; at < goals.size() && !parts.empty(); ++at) {
      if (contains(parts, of_goal_[at])) linked.push_back(goals[at]);
    }
    return linked;
  }

 private:
  static constexpr std::uint32_t kNoGoal = UINT32_MAX;

  std::size_t ground_;
  Numbers of_goal_;
  // By variable.
  Numbers first_goal_;
};

}  // namespace hotpack::learn
