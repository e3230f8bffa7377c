#include "runtime/learn/search/constants.hpp"

#include <algorithm>
#include <cmath>

namespace hotpack::learn {

std::vector<Constants::Value> Constants::collect(const Term& pattern, const Term& query, std::size_t examples,
                                                 std::size_t per_example) {
  // A body that does not mention the keys has the same solutions on every example.
  const bool is_universal =
      query.is(":-", 2) && std::ranges::none_of(query[1].variables(), [&](const Term& variable) {
        return std::ranges::count(query[0].variables(), variable) > 0;
      });
  const ExampleList asked = sample_of(examples_, is_universal ? 1 : examples);
  return tally(knowledge_.find_values(pattern, query, asked, per_example, terms_), asked.size());
}

std::optional<std::vector<TermId>> Constants::values_of_wide(const Term& pattern, const Term& query) {
  const std::optional<WideRows::Values> values =
      pattern.arity() == 1 ? wide_.column(pattern[0], query) : std::nullopt;
  if (!values) return std::nullopt;
  const TermId name = terms_.add_ground(Term::atom(pattern.name()));
  std::vector<TermId> found;
  for (const std::vector<Term>& of_example : *values) {
    const std::ptrdiff_t first = std::ssize(found);
    for (const Term& value : of_example) {
      const TermId id = terms_.compound(name, TermIds{terms_.add_ground(value)});
      if (std::find(found.begin() + first, found.end(), id) == found.end()) found.push_back(id);
    }
  }
  return found;
}

std::vector<Constants::Value> Constants::tally(std::span<const TermId> found, std::size_t asked) {
  std::vector<Value> values;
  HashMap<TermId, std::size_t> places;
  for (const TermId term : found) {
    const auto [place, is_new] = places.try_emplace(term, values.size());
    if (is_new) values.push_back({term, 0});
    ++values[place->second].share;
  }
  for (Value& value : values) value.share /= static_cast<double>(asked);
  return values;
}

const std::vector<TermId>& Constants::generate(const Term& pattern, const Term& query, std::size_t examples,
                                               std::size_t per_example) {
  const auto count = [](std::size_t value) { return Term::integer(static_cast<std::int64_t>(value)); };
  const Term request = Term::compound("generate", {pattern, query, count(examples), count(per_example)});
  if (const auto known = known_.find(request); known != known_.end()) return known->second;
  std::vector<TermId>& terms = known_[request];
  for (const Value& value : collect(pattern, query, examples, per_example)) terms.push_back(value.term);
  return terms;
}

const std::vector<TermId>& Constants::find(const Term& pattern, const Term& query) {
  constexpr std::size_t kPerExample = 1000;
  const Term request = Term::compound("find", {pattern, query});
  if (const auto known = known_.find(request); known != known_.end()) return known->second;
  const std::optional<std::vector<TermId>> of_wide = values_of_wide(pattern, query);
  std::vector<Value> values = of_wide ? tally(*of_wide, std::min(examples_.size(), limits_.examples))
                                      : collect(pattern, query, limits_.examples, kPerExample);
  const auto number_of = [&](const Value& value) {
    const std::span<const TermId> arguments = terms_.arguments(value.term);
    return arguments.size() == 1 ? terms_.term(arguments[0]).as_double().value_or(NAN) : NAN;
  };
  const bool are_numbers =
      std::ranges::none_of(values, [&](const Value& value) { return std::isnan(number_of(value)); });
  if (are_numbers) {
    std::ranges::stable_sort(values, {}, number_of);
  } else {
    std::ranges::stable_sort(values, std::greater<>(), &Value::share);
  }
  // A sample may show a value less often than all the examples do.
  constexpr double kMargin = 4;
  const double frequent =
      static_cast<double>(limits_.support) / static_cast<double>(examples_.size()) / kMargin;
  const std::size_t kept = std::min(values.size(), limits_.values);
  std::vector<TermId>& terms = known_[request];
  for (std::size_t at = 0, taken = 0; at < values.size(); ++at) {
    const bool is_due = taken < kept && at == (are_numbers ? taken * values.size() / kept : taken);
    if (is_due || values[at].share >= frequent) terms.push_back(values[at].term);
    taken += is_due ? 1 : 0;
  }
  return terms;
}

}  // namespace hotpack::learn
