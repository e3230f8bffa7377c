#include "runtime/learn/data/substitution.hpp"

#include <algorithm>

namespace hotpack::learn {

const Term* Substitution::find(const std::string& variable) const {
  const auto found = values_.find(variable);
  return found != values_.end() ? &found->second : nullptr;
}

bool Substitution::match(const Term& pattern, const Term& term) {
  for (std::vector<std::pair<const Term*, const Term*>> pending{{&pattern, &term}}; !pending.empty();) {
    const auto [wanted, given] = pending.back();
    pending.pop_back();
    if (wanted->is_variable()) {
      const Term* const value = find(wanted->name());
      if (value != nullptr && *value != *given) return false;
      if (value == nullptr && wanted->name() != "_") bind(wanted->name(), *given);
    } else if (wanted->is_callable() ? !given->is(wanted->name(), wanted->arity()) : *wanted != *given) {
      return false;
    } else {
      for (std::size_t at = 0; at < wanted->arity(); ++at)
        pending.emplace_back(&(*wanted)[at], &(*given)[at]);
    }
  }
  return true;
}

Term Substitution::apply(const Term& pattern) const {
  return pattern.replace([&](const Term& part) -> std::optional<Term> {
    if (part.is_ground()) return part;
    const Term* const value = part.is_variable() ? find(part.name()) : nullptr;
    return value != nullptr ? std::optional(*value) : std::nullopt;
  });
}

std::string indicator_of(const std::string& name, std::size_t arity) {
  return Term::atom(name).text() + '/' + std::to_string(arity);
}

std::vector<Term> goals_called_by(const Term& body) {
  std::vector<Term> goals;
  for (std::vector<Term> pending{body}; !pending.empty();) {
    const Term goal = pending.back();
    pending.pop_back();
    const auto is_any = [&](std::initializer_list<const char*> names, std::size_t arity) {
      return std::ranges::any_of(names, [&](const char* name) { return goal.is(name, arity); });
    };
    if (is_any({",", ";", "->", "*->", "forall"}, 2) || is_any({"\\+", "not", "once", "ignore", "call"}, 1)) {
      pending.insert(pending.end(), goal.arguments().rbegin(), goal.arguments().rend());
    } else if (is_any({"findall", "bagof", "setof", "aggregate_all"}, 3) || is_any({"^", ":"}, 2)) {
      pending.push_back(goal[1]);
    } else if (goal.is_callable() && !is_any({"!", "true"}, 0)) {
      goals.push_back(goal);
    }
  }
  return goals;
}

}  // namespace hotpack::learn
