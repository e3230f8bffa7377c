#include "runtime/learn/smallest/best_program.hpp"

#include <map>

namespace hotpack::learn {

BestProgram::BestProgram(const RuleTask& task, BodyTerms& terms, FoundRules& found)
    : task_(task),
      is_noisy_(task.settings.rules.noisy),
      terms_(terms),
      found_(found),
      cost_(cost_of(0, task.positives.size(), is_noisy_)) {
  found.errors = task.positives.size();
  task.watch.note_better({0, found.errors});
}

std::size_t BestProgram::size_limit() const {
  return is_noisy_ || found_.errors == 0 ? std::max<Cost>(cost_, 1) - 1 : SIZE_MAX;
}

bool BestProgram::improve(const RulePool& pool, std::span<const Body> bodies, std::span<const Body> fixed,
                          Effort effort) {
  // A million is about a millisecond.
  constexpr std::size_t kQuick = 2'000'000;
  constexpr std::size_t kThorough = 60'000'000;
  constexpr std::size_t kThoroughWithoutNoise = 10'000'000'000;
  std::size_t fixed_size = 0;
  for (const Body& body : fixed) fixed_size += 1 + body.size();
  if (fixed_size >= cost_) return true;
  const auto keep = [&](Choice choice) {
    std::ranges::sort(choice.rules);
    std::vector<RuleSet::Rule> rules;
    rules.reserve(choice.rules.size() + fixed.size());
    for (const std::size_t number : choice.rules) rules.push_back(terms_.rule_of(bodies[number]));
    for (const Body& body : fixed) rules.push_back(terms_.rule_of(body));
    found_ = {std::move(rules), choice.errors};
    bases_ = choice.rules.size();
    cost_ = cost_of(choice.size + fixed_size, choice.errors, is_noisy_);
    budget_.renew(choice.errors == 0);
    task_.watch.note_better({choice.size + fixed_size, choice.errors});
  };
  const auto request = [&](std::size_t most) {
    return ChoiceRequest{pool, cost_ - fixed_size, most, keep, [&] { task_.watch.check(); }};
  };
  if (!is_noisy_) return choose_exactly(request(effort == Effort::Quick ? kQuick : kThoroughWithoutNoise));
  choose_by_local_search(request(kQuick));
  if (choose_exactly(request(kQuick))) return true;
  if (effort == Effort::Quick) return false;
  choose_by_local_search(request(kThorough));
  return choose_exactly(request(kThorough));
}

void BestProgram::order_by_errors() {
  const auto is_rule = [](const DeclaredPredicate& one) {
    return one.kind == DeclaredPredicate::Kind::Rules;
  };
  if (bases_ < 2 || std::ranges::none_of(terms_.space().declared().predicates, is_rule)) return;
  std::vector<RuleSet::Rule>& rules = found_.rules;
  const Coverage coverage = task_.knowledge.cover(
      {bases_, [&](std::size_t at) { return Term::clause(rules[at].head, rules[at].goals); }},
      task_.positives);
  std::multimap<std::size_t, RuleSet::Rule> by_errors;
  for (std::size_t at = 0; at < bases_; ++at) by_errors.emplace(coverage.undecided(at).size(), rules[at]);
  std::ranges::transform(by_errors, rules.begin(), [](const auto& entry) { return entry.second; });
}

}  // namespace hotpack::learn
