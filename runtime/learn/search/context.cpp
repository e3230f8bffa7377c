#include "runtime/learn/search/context.hpp"

#include <algorithm>

namespace hotpack::learn {

Context::Context(const TermTable& terms, std::span<const TermId> key_types)
    : terms_(&terms),
      keys_(key_types.size()),
      types_(key_types.begin(), key_types.end()),
      group_of_variable_(keys_, kNoGroup) {}

Context::Groups Context::groups_of(std::span<const TermId> goals) const {
  Groups groups;
  for (const TermId goal : goals) {
    for (const std::uint32_t variable : terms_->variables(goal)) {
      const std::uint32_t group = variable < types_.size() ? group_of_variable_[variable] : kNoGroup;
      if (group != kNoGroup && std::ranges::find(groups, group) == groups.end()) groups.push_back(group);
    }
  }
  return groups;
}

Context Context::after(const Candidate& step) const {
  Context next = *this;
  next.guards_ += step.guards;
  next.types_.insert(next.types_.end(), step.types.begin(), step.types.end());
  next.declarations_.insert(next.declarations_.end(), step.declarations.begin(), step.declarations.end());
  next.group_of_variable_.resize(next.types_.size(), kNoGroup);
  for (const TermId goal : step.goals) {
    const auto joined = static_cast<std::uint32_t>(next.goals_.size());
    for (const std::uint32_t group : next.groups_of({&goal, 1})) {
      std::ranges::replace(next.group_of_goal_, group, joined);
      std::ranges::replace(next.group_of_variable_, group, joined);
    }
    next.goals_.push_back(goal);
    next.group_of_goal_.push_back(joined);
    for (const std::uint32_t variable : terms_->variables(goal)) {
      if (variable >= keys_) next.group_of_variable_[variable] = joined;
    }
  }
  return next;
}

absl::InlinedVector<TermId, 16> Context::goals_for(std::span<const TermId> test) const {
  const Groups groups = groups_of(test);
  absl::InlinedVector<TermId, 16> goals;
  for (std::size_t place = 0; place < goals_.size() && !groups.empty(); ++place) {
    if (std::ranges::find(groups, group_of_goal_[place]) != groups.end()) goals.push_back(goals_[place]);
  }
  return goals;
}

}  // namespace hotpack::learn
