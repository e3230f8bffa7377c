#include "runtime/learn/models/path.hpp"

#include <algorithm>

namespace hotpack::tree {

Term variable_at(std::size_t number) {
  constexpr std::size_t kLetters = 26;
  const std::string letter(1, static_cast<char>('A' + (number % kLetters)));
  return Term::variable(number < kLetters ? letter : letter + std::to_string(number / kLetters));
}

Term query_of(const std::optional<Term>& head, std::span<const Term> goals) {
  return head ? Term::clause(*head, goals) : Term::compound("?-", {Term::conjunction(goals)});
}

Path::Path(std::optional<Term> head)
    : head_(std::move(head)), keys_(head_ ? head_->variables() : std::vector<Term>()) {}

std::vector<std::size_t> Path::groups_of(std::span<const Term> goals) const {
  std::vector<std::size_t> groups;
  for (const Term& goal : goals) {
    for (const Term& variable : goal.variables()) {
      const auto first = first_goal_of_variable_.find(variable.name());
      if (first != first_goal_of_variable_.end()) groups.push_back(group_of_goal_[first->second]);
    }
  }
  return groups;
}

Path Path::then(std::span<const Term> test) const {
  Path longer = *this;
  for (const Term& goal : test) {
    const std::size_t place = longer.goals_.size();
    for (const std::size_t group : longer.groups_of({&goal, 1}))
      std::ranges::replace(longer.group_of_goal_, group, place);
    longer.goals_.push_back(goal);
    longer.group_of_goal_.push_back(place);
    for (const Term& variable : goal.variables()) {
      if (std::ranges::count(keys_, variable) == 0)
        longer.first_goal_of_variable_.try_emplace(variable.name(), place);
    }
  }
  return longer;
}

std::vector<Term> Path::goals_for(std::span<const Term> test) const {
  const std::vector<std::size_t> groups = groups_of(test);
  std::vector<Term> goals;
  for (std::size_t place = 0; place < goals_.size(); ++place) {
    if (std::ranges::count(groups, group_of_goal_[place]) > 0) goals.push_back(goals_[place]);
  }
  goals.insert(goals.end(), test.begin(), test.end());
  return goals;
}

Term Path::query_for(std::span<const Term> test) const { return query_of(head_, goals_for(test)); }

}  // namespace hotpack::tree
