// What makes rules a set.
#include "runtime/learn/models/model_parts.hpp"

namespace hotpack {

RuleSet::RuleSet(Tree::Target target, std::vector<Rule> rules, std::size_t default_class,
                 std::vector<std::size_t> uncovered)
    : target_(std::move(target)),
      rules_(std::move(rules)),
      default_class_(default_class),
      uncovered_(std::move(uncovered)) {
  const std::size_t classes = target_.classes.size();
  const auto require = [](bool holds, const char* what) {
    if (!holds) learn::throw_error("these are not whole rules: {}", what);
  };
  require(default_class_ < classes && uncovered_.size() == classes, "the default does not fit the classes");
  const Term head = target_.head.value_or(Term::variable());
  for (const Rule& rule : rules_) {
    require(rule.prediction < classes && rule.counts.size() == classes, "a rule does not fit the classes");
    require(rule.prediction != default_class_, "a rule predicts the default class");
    require(head.is_variable() || rule.head.is(head.name(), head.arity()), "a rule is for another predicate");
    require(std::ranges::all_of(rule.goals, &Term::is_callable), "a rule has something that is not a goal");
  }
}

bool RuleSet::can_define(const Tree::Target& target) {
  return target.classes.size() == 2 && target.head && target.head->is_callable() &&
         std::ranges::none_of(target.head->arguments(), learn::is_anonymous);
}

bool RuleSet::is_recursive() const {
  const auto calls_target = [&](const Term& goal) { return learn::calls(goal, target_.head); };
  return can_define(target_) && std::ranges::any_of(rules_, [&](const Rule& rule) {
           return std::ranges::any_of(rule.goals, calls_target);
         });
}

std::size_t RuleSet::size() const {
  std::size_t literals = 0;
  for (const Rule& rule : rules_) literals += 1 + rule.goals.size();
  return literals;
}

Term RuleSet::clause(std::size_t rule) const {
  const auto& [head, goals, prediction, counts] = rules_.at(rule);
  const Term whole =
      can_define(target_) ? head : Term::compound("hotpack_rule", {head, target_.classes[prediction]});
  return goals.empty() ? whole : Term::clause(whole, goals);
}

}  // namespace hotpack
