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
  std::vector<Value> values;
  HashMap<TermId, std::size_t> places;
  for (const TermId term : knowledge_.find_values(pattern, query, asked, per_example, terms_)) {
    const auto [place, is_new] = places.try_emplace(term, values.size());
    if (is_new) values.push_back({term, 0});
    ++values[place->second].share;
  }
  for (Value& value : values) value.share /= static_cast<double>(asked.size());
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
  std::vector<Value> values = collect(pattern, query, limits_.examples, kPerExample);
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
