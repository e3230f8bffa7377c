// What the terms of a statement stand for, once its variables have values.
#pragma once

#include <cmath>

#include "runtime/learn/bias/asp/statement.hpp"

namespace hotpack::learn::asp {

// By variable; TermTable::kUnbound for none yet.
using Values = absl::InlinedVector<TermId, 12>;

// All that there may be of facts, and of the values of one term.
inline constexpr std::size_t kMostFacts = 200'000;

// Empty unless it is an operator's compound.
inline std::string_view sign_of(const TermTable& terms, TermId term) {
  if (terms.arguments(term).empty()) return "";
  const std::string_view name = terms.term(terms.name(term)).name();
  return name.find_first_not_of("+-*/\\|.;") == std::string_view::npos ? name : "";
}

// Numbers have 32 bits, as in clingo, so none of this overflows.
inline std::optional<std::int64_t> calculate(std::string_view sign, std::int64_t left, std::int64_t right) {
  if (sign == "+") return left + right;
  if (sign == "-") return left - right;
  if (sign == "*") return left * right;
  if (sign == "|") return std::abs(left);
  if (sign == "**") {
    const double power = std::pow(left, right);
    return std::abs(power) <= INT32_MAX ? std::optional(static_cast<std::int64_t>(power)) : std::nullopt;
  }
  if (right == 0) return std::nullopt;
  return sign == "/" ? left / right : left % right;
}

class Evaluation {
 public:
  Evaluation(TermTable& terms, const Place& place) : terms_(terms), place_(place) {}

  // Whether all its variables but `_` have values.
  bool is_bound(TermId term, const Values& values) const {
    return std::ranges::all_of(terms_.variables(term), [&](std::uint32_t variable) {
      return values[variable] != TermTable::kUnbound;
    });
  }

  // Whether it has no `_` either.
  bool is_whole(TermId term, const Values& values) const {
    if (terms_.is_variable(term)) return term != TermTable::kAnonymous && is_bound(term, values);
    return terms_.is_ground(term) ||
           std::ranges::all_of(terms_.arguments(term), [&](TermId part) { return is_whole(part, values); });
  }

  // Whether its operators have their operands.
  bool is_matchable(TermId term, const Values& values) const {
    if (const std::string_view sign = sign_of(terms_, term); !sign.empty() && sign != ";")
      return is_whole(term, values);
    return std::ranges::all_of(terms_.arguments(term),
                               [&](TermId part) { return is_matchable(part, values); });
  }

  // Several for an interval or for alternatives, and none where arithmetic is undefined. Throws InputError
  // for a variable without a value, and for `_` unless that may stay.
  TermIds values_of(TermId term, const Values& values, bool may_keep_anonymous = false) const {
    if (term == TermTable::kAnonymous && may_keep_anonymous) return {term};
    if (terms_.is_variable(term)) {
      if (term == TermTable::kAnonymous || !is_bound(term, values)) fail_as_unsafe();
      return {values[terms_.variables(term).front()]};
    }
    if (terms_.arguments(term).empty()) return {term};
    const std::vector<TermIds> choices = transformed(terms_.arguments(term), [&](TermId argument) {
      return values_of(argument, values, may_keep_anonymous);
    });
    TermIds results;
    if (sign_of(terms_, term) == ";") {
      for (const TermIds& choice : choices) append(results, choice);
      return results;
    }
    std::size_t combinations = 1;
    for (const TermIds& choice : choices) {
      combinations *= choice.size();
      if (combinations > kMostFacts) fail_as_too_large();
    }
    for (std::size_t combination = 0; combination < combinations; ++combination) {
      TermIds arguments;
      std::size_t rest = combination;
      for (const TermIds& choice : choices)
        arguments.push_back(choice[std::exchange(rest, rest / choice.size()) % choice.size()]);
      apply(term, arguments, results);
      if (results.size() > kMostFacts) fail_as_too_large();
    }
    return results;
  }

  // Binds the pattern's variables so that it is the value. If it cannot be, some may stay bound.
  bool match(TermId pattern, TermId value, Values& values) const {
    const std::span<const TermId> parts = terms_.arguments(pattern);
    if (parts.empty()) return terms_.match(pattern, value, std::span(values));
    const std::string_view sign = sign_of(terms_, pattern);
    if (sign == ";" && !is_bound(pattern, values)) refuse(place_, "alternatives that bind a variable");
    if (sign == ";") return std::ranges::any_of(parts, [&](TermId one) { return match(one, value, values); });
    if (!sign.empty()) return contains(values_of(pattern, values), value);
    return terms_.name(pattern) == terms_.name(value) &&
           std::ranges::equal(parts, terms_.arguments(value),
                              [&](TermId part, TermId other) { return match(part, other, values); });
  }

  // The order is numbers, names, strings, compounds.
  bool holds(TermId left, Relation relation, TermId right) const {
    const Relation outcome = left == right                      ? Relation::Equal
                             : std::is_lt(compare(left, right)) ? Relation::Less
                                                                : Relation::Greater;
    return (std::uint8_t(relation) & std::uint8_t(outcome)) != 0;
  }

  std::optional<std::int64_t> number_in(TermId value) const {
    return terms_.arguments(value).empty() ? terms_.term(value).as_integer() : std::nullopt;
  }

  [[noreturn]] void fail_as_unsafe() const {
    throw_at(place_, "a variable of this statement gets no value: each must occur in a positive atom");
  }

  [[noreturn]] void fail_as_too_large() const {
    throw InputError(place_, "this statement makes too many facts, or takes too long");
  }

 protected:
  TermTable& terms_;

 private:
  void apply(TermId term, const TermIds& arguments, TermIds& results) const {
    const std::string_view sign = sign_of(terms_, term);
    if (sign.empty()) return results.push_back(terms_.compound(terms_.name(term), arguments));
    const std::optional<std::int64_t> left = number_in(arguments.front());
    const std::optional<std::int64_t> right = number_in(arguments.back());
    if (!left || !right) return;
    if (sign == "..") {
      if (*right - *left > std::int64_t{kMostFacts}) fail_as_too_large();
      for (std::int64_t value = *left; value <= *right; ++value) results.push_back(terms_.integer(value));
    } else if (const auto result = calculate(sign, *left, *right); result && std::abs(*result) <= INT32_MAX) {
      results.push_back(terms_.integer(*result));
    }
  }

  std::strong_ordering compare(TermId left, TermId right) const {
    const auto key = [&](TermId value) {
      const std::size_t arity = terms_.arguments(value).size();
      const Term& name = terms_.term(arity == 0 ? value : terms_.name(value));
      return std::tuple(arity, !name.is_number(), name.kind() == Term::Kind::String,
                        name.as_integer().value_or(0), std::string_view(name.name()));
    };
    while (left != right && key(left) == key(right) && !terms_.arguments(left).empty()) {
      const auto [one, other] = std::ranges::mismatch(terms_.arguments(left), terms_.arguments(right));
      left = *one;
      right = *other;
    }
    return key(left) <=> key(right);
  }

  const Place& place_;
};

}  // namespace hotpack::learn::asp
