#include "runtime/learn/rules/rule_task.hpp"

#include <map>

#include "runtime/learn/models/path.hpp"

namespace hotpack::learn {

RuleSet::Rule tidy_rule(const Term& head, std::span<const Term> goals) {
  const Term clause = Term::clause(head, goals);
  std::map<std::string, std::size_t> occurrences;
  clause.replace([&](const Term& part) {
    if (part.is_variable()) ++occurrences[part.name()];
    return std::optional<Term>();
  });
  std::map<std::string, Term> names;
  for (const Term& variable : clause.variables()) {
    if (occurrences[variable.name()] > 1) names.emplace(variable.name(), tree::variable_at(names.size()));
  }
  const Term renamed = clause.replace([&](const Term& part) -> std::optional<Term> {
    if (!part.is_variable()) return std::nullopt;
    const auto name = names.find(part.name());
    return name != names.end() ? name->second : Term::variable();
  });
  return {renamed[0], goals.empty() ? std::vector<Term>() : renamed[1].conjuncts()};
}

}  // namespace hotpack::learn
