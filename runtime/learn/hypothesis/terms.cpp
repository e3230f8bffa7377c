#include "runtime/learn/hypothesis/terms.hpp"

#include <absl/strings/ascii.h>

#include <charconv>
#include <cmath>

namespace hotpack::learn {

Term variable_at(std::size_t number) {
  constexpr std::size_t kLetters = 26;
  const std::string letter(1, static_cast<char>('A' + (number % kLetters)));
  return Term::variable(number < kLetters ? letter : letter + std::to_string(number / kLetters));
}

Term number_term(double number) {
  constexpr double kExactIntegers = 0x1p53;
  const bool is_whole = number == std::floor(number) && std::abs(number) < kExactIntegers;
  return is_whole ? Term::integer(static_cast<std::int64_t>(number)) : Term::floating(number);
}

Term query_of(const std::optional<Term>& head, std::span<const Term> goals) {
  return head ? Term::clause(*head, goals) : Term::compound("?-", {Term::conjunction(goals)});
}

Term value_query(const std::optional<Term>& head, std::span<const Term> goals, const Term& value) {
  return Term::clause(Term::compound("value", {head.value_or(Term::variable()), value}), goals);
}

double with_digits(double value, int digits) {
  const std::string text = fmt::format("{:.{}g}", value, digits);
  std::from_chars(text.data(), text.data() + text.size(), value);
  return value;
}

Term most_general_goal(const std::string& name, std::size_t arity) {
  return Term::compound(name, transformed(indices(arity), variable_at));
}

Term goal_with(const std::string& name, std::size_t arity, std::size_t place, const Term& argument) {
  std::vector<Term> arguments(arity, Term::variable());
  arguments[place] = argument;
  return Term::compound(name, std::move(arguments));
}

std::string indicator_of(const std::string& name, std::size_t arity) {
  return Term::atom(name).text() + '/' + std::to_string(arity);
}

std::string plain_text(const std::string& text) {
  return text.empty() || std::ranges::any_of(text, absl::ascii_iscntrl) ? Term::atom(text).text() : text;
}

std::string goals_text(std::span<const Term> goals) {
  return fmt::to_string(fmt::join(transformed(goals, &Term::argument_text), ", "));
}

const Term& positive_goal(const Term& goal) {
  const Term* inner = &goal;
  while (inner->is("not", 1) || inner->is("\\+", 1)) inner = &(*inner)[0];
  return *inner;
}

std::vector<Term> goals_called_by(const Term& body) {
  std::vector<Term> goals;
  for (std::vector<Term> pending{body}; !pending.empty();) {
    const Term goal = pending.back();
    pending.pop_back();
    const auto is_any = [&](std::initializer_list<std::string_view> names, std::size_t arity) {
      return goal.is_callable() && goal.arity() == arity && has_name_among(goal, names);
    };
    if (is_any({",", ";", "->", "*->", "forall"}, 2) || is_any({"\\+", "not", "once", "ignore", "call"}, 1)) {
      pending.insert(pending.end(), goal.arguments().rbegin(), goal.arguments().rend());
    } else if (is_any({"findall", "bagof", "setof", "aggregate_all"}, 3) ||
               is_any({"^", ":", "distinct"}, 2)) {
      pending.push_back(goal[1]);
    } else if (goal.is_callable() && !is_any({"!", "true"}, 0)) {
      goals.push_back(goal);
    }
  }
  return goals;
}

void for_each_subterm(const Term& term, const std::function<void(const Term&)>& visit) {
  term.replace([&](const Term& part) {
    visit(part);
    return std::optional<Term>();
  });
}

Term with_variables(const Term& term, const std::function<Term(const Term&)>& replacement) {
  return term.replace([&](const Term& part) -> std::optional<Term> {
    if (part.is_ground()) return part;
    return part.is_variable() ? std::optional(replacement(part)) : std::nullopt;
  });
}

Term renamed_apart(const Term& term, const std::string& prefix) {
  std::size_t anonymous = 0;
  return with_variables(term, [&](const Term& variable) {
    return Term::variable(prefix + (is_anonymous(variable) ? std::to_string(++anonymous) : variable.name()));
  });
}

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
  return with_variables(pattern, [&](const Term& variable) {
    const Term* const value = find(variable.name());
    return value != nullptr ? *value : variable;
  });
}

Tidier::Tidier(const std::optional<Term>& head) {
  for (const Term& key : head.value_or(Term()).variables()) names_.emplace(key.name(), key);
}

std::vector<Term> Tidier::tidy(std::span<const Term> goals, std::span<const Term> later) {
  std::map<std::string, std::size_t> occurrences;
  for_each_subterm(Term::compound(",", {Term::list(goals), Term::list(later)}), [&](const Term& part) {
    if (part.is_variable()) ++occurrences[part.name()];
  });
  const auto rename = [&](const Term& variable) {
    const std::string& name = variable.name();
    if (name == "_" || (!names_.contains(name) && occurrences[name] == 1)) return Term::variable();
    return names_.try_emplace(name, variable_at(names_.size())).first->second;
  };
  std::vector<Term> tidied;
  for (const Term& goal : goals) {
    if (goal.is("number", 1) && contains(said_, goal)) continue;
    said_.push_back(goal);
    tidied.push_back(with_variables(goal, rename));
  }
  return tidied;
}

}  // namespace hotpack::learn
