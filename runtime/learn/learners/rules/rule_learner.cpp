// Learns a set of rules: for each class but the default one, by the search that suits the bias.
#include "runtime/learn/learners/rule_task.hpp"

namespace hotpack::learn {
namespace {

// The classes that may get the next rules. Of two, that is pos, or else the second, as in 0 and 1. Of more,
// it is any of the few rarest.
std::vector<std::size_t> next_classes(const Target& target, const std::vector<std::size_t>& left,
                                      std::span<const ExampleList> members) {
  constexpr std::size_t kMostTried = 4;
  if (target.classes.size() == 2) return {target.classes.front().is("pos", 0) ? 0U : 1U};
  return first_of(sorted_by(left, [&](std::size_t place) { return members[place].size(); }), kMostTried);
}

// Learns rules for each against the rest, and keeps those with the fewest errors for their class's size.
std::size_t best_class(const Task& task, std::span<const std::size_t> classes,
                       std::span<const ExampleList> members, const ExampleList& examples, FoundRules& kept) {
  std::size_t best = classes.front();
  for (const std::size_t one : classes) {
    if (task.progress.has_stopped()) break;
    const RuleTask of_class{task, members[one], without(examples, members[one])};
    FoundRules found{.errors = members[one].size()};
    task.progress.allows(
        [&] { (task.bias.constraints ? find_optimal_program : learn_by_covering)(of_class, found); });
    if (one != best && found.errors * members[best].size() >= kept.errors * members[one].size()) continue;
    best = one;
    kept = std::move(found);
  }
  return best;
}

}  // namespace

Model fit_rules(const Task& given) {
  const Bias bias = given.has_features() ? given.bias_with_features() : Bias();
  const Task task = given.has_features() ? given.with(bias) : given;
  const Dataset& data = task.data;
  std::vector<ExampleList> members(data.target.classes.size());
  for (const ExampleNumber example : data.examples) members[data.class_of(example)].push_back(example);
  std::vector<std::size_t> left = indices(members.size());
  const std::vector<std::size_t> zeros(members.size());
  Rules rules;
  FoundRules found;
  for (ExampleList rest = data.examples; left.size() > 1 && !task.progress.has_stopped();) {
    const std::size_t predicted =
        best_class(task, next_classes(data.target, left, members), members, rest, found);
    for (const RuleSet::Rule& rule : found.rules) rules.push_back({rule.head, rule.goals, predicted, zeros});
    std::erase(left, predicted);
    rest = without(rest, members[predicted]);
  }
  const std::size_t commonest =
      std::ranges::max(left, {}, [&](std::size_t place) { return members[place].size(); });
  RuleSet set(data.target, std::move(rules), commonest, zeros);
  Predictions& predictions = task.findings.training.emplace();
  task.progress.complete([&] { predictions = take_counts(task, set); });
  // The search took each rule by itself, and gave a recursive program less of a budget.
  const auto is_wrong = [&](const Prediction& one) { return one.value != data.label_of(one.example); };
  task.findings.is_optimal = found.is_optimal && filtered(predictions, is_wrong).size() == found.errors;
  return set;
}

}  // namespace hotpack::learn
