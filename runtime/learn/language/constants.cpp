#include "runtime/learn/language/constants.hpp"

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
  std::vector<Value> values;
  std::unordered_map<Term, std::size_t> places;
  for (const ExampleNumber example : sample_of(examples_, is_universal ? 1 : examples)) {
    for (const Term& term : knowledge_.find_all(pattern, query, example, per_example).found) {
      if (!term.is_ground()) continue;
      const auto [place, is_new] = places.try_emplace(term, values.size());
      if (is_new) values.push_back({term, 0});
      ++values[place->second].examples;
    }
  }
  return values;
}

const std::vector<Term>& Constants::generate(const Term& pattern, const Term& query, std::size_t examples,
                                             std::size_t per_example) {
  const auto count = [](std::size_t value) { return Term::integer(static_cast<std::int64_t>(value)); };
  const Term request = Term::compound("generate", {pattern, query, count(examples), count(per_example)});
  if (const auto known = known_.find(request); known != known_.end()) return known->second;
  std::vector<Term>& terms = known_[request];
  for (const Value& value : collect(pattern, query, examples, per_example)) terms.push_back(value.term);
  return terms;
}

const std::vector<Term>& Constants::find(const Term& pattern, const Term& query) {
  const Term request = Term::compound("find", {pattern, query});
  if (const auto known = known_.find(request); known != known_.end()) return known->second;
  std::vector<Value> values = collect(pattern, query, kExamples, kPerExample);
  const auto number_of = [](const Value& value) {
    return value.term.arity() == 1 ? value.term[0].as_double().value_or(NAN) : NAN;
  };
  const bool are_numbers =
      std::ranges::none_of(values, [&](const Value& value) { return std::isnan(number_of(value)); });
  if (are_numbers) {
    std::ranges::stable_sort(values, {}, number_of);
  } else {
    std::ranges::stable_sort(values, std::greater<>(), &Value::examples);
  }
  std::vector<Term>& terms = known_[request];
  const std::size_t kept = std::min(values.size(), kValues);
  for (std::size_t taken = 0; taken < kept; ++taken)
    terms.push_back(values[are_numbers ? taken * values.size() / kept : taken].term);
  return terms;
}

}  // namespace hotpack::learn
