#include "runtime/learn/refine/constants.hpp"

namespace hotpack::learn {

std::vector<Constants::Value> Constants::collect(const Term& pattern, const Term& query, std::size_t examples,
                                                 std::size_t per_example) {
  const auto [known, is_new] = known_.try_emplace(
      Term::list(std::array{pattern, query, count_term(examples), count_term(per_example)}));
  std::vector<Value>& values = known->second;
  if (!is_new) return values;
  // A body that does not mention the keys has the same solutions on every example.
  const auto is_key = [&](const Term& variable) { return contains(query[0].variables(), variable); };
  const bool is_universal = query.is(":-", 2) && std::ranges::none_of(query[1].variables(), is_key);
  const ExampleList asked = sample_of(examples_, is_universal ? 1 : examples);
  HashMap<TermId, std::size_t> places;
  for (const TermIds& of_example :
       engine_.sample({pattern, query, asked, per_example}, engine_.terms).values) {
    for (const TermId term : of_example) {
      const auto [place, is_new] = places.try_emplace(term, values.size());
      if (is_new) values.push_back({term, 0});
      ++values[place->second].share;
    }
  }
  for (Value& value : values) value.share = ratio(value.share, asked.size());
  return values;
}

std::vector<TermId> Constants::find(const Term& pattern, const Term& query) {
  constexpr std::size_t kPerExample = 1000;
  std::vector<Value> values = collect(pattern, query, limits_.examples, kPerExample);
  const auto number_of = [&](const Value& value) {
    return engine_.terms.term(value.term).as_double().value_or(NAN);
  };
  const bool are_numbers =
      std::ranges::none_of(values, [&](const Value& value) { return std::isnan(number_of(value)); });
  std::ranges::stable_sort(values, {},
                           [&](const Value& value) { return are_numbers ? number_of(value) : -value.share; });
  // A sample may show a value less often than all the examples do.
  constexpr double kMargin = 4;
  const double frequent = ratio(limits_.support, examples_.size()) / kMargin;
  const std::size_t kept = std::min(values.size(), limits_.values);
  std::vector<TermId> found;
  for (std::size_t at = 0, taken = 0; at < values.size(); ++at) {
    const bool is_due = taken < kept && at == (are_numbers ? taken * values.size() / kept : taken);
    if (is_due || values[at].share >= frequent) found.push_back(values[at].term);
    taken += is_due ? 1 : 0;
  }
  return found;
}

}  // namespace hotpack::learn
