#include "runtime/learn/language/column_constants.hpp"

#include <cmath>
#include <map>
#include <unordered_map>
#include <unordered_set>

#include "runtime/learn/data/impurity.hpp"
#include "runtime/learn/language/thresholds.hpp"
#include "runtime/learn/language/wide_rows.hpp"

namespace hotpack::learn {
namespace {

std::vector<ExampleNumber> first_ranked(const Dataset& data, const ExampleList& examples) {
  constexpr std::size_t kMostExamples = 5000;
  std::vector<ExampleNumber> first = ranked(data, examples);
  first.resize(std::min(first.size(), kMostExamples));
  return first;
}

class ConstantFinder {
 public:
  ConstantFinder(KnowledgeBase& knowledge, const Settings& settings, const Dataset& data,
                 const ExampleList& examples)
      : knowledge_(knowledge),
        settings_(settings),
        data_(data),
        examples_(first_ranked(data, examples)),
        wide_(knowledge, examples_) {}

  // The modes of one column follow each other.
  const std::vector<Term>& constants_for(ColumnUse use, const ReachedColumn& column) {
    if (std::exchange(sampled_, use.column) != use.column) {
      values_ = values_of(column);
      known_.clear();
    }
    const auto [known, is_new] = known_.try_emplace(use.kind);
    if (is_new) known->second = use.kind == ColumnUse::Kind::Equal ? categories() : thresholds(use.kind);
    return known->second;
  }

 private:
  // Each example gives all its rows, since its first ones would depend on their order.
  WideRows::Values values_of(const ReachedColumn& column) {
    constexpr std::size_t kEnoughRows = 200'000;
    std::optional<WideRows::Values> values = wide_.column(column.variable, column.query);
    if (!values)
      return knowledge_.sample(column.variable, column.query, examples_, SIZE_MAX, kEnoughRows).values;
    for (std::vector<Term>& of_example : *values) {
      std::unordered_set<Term> seen;
      std::erase_if(of_example, [&](const Term& value) { return !seen.insert(value).second; });
    }
    return std::move(*values);
  }

  // Of too many, those that most examples have, and those that tell most about the target.
  std::vector<Term> categories() const {
    constexpr std::size_t kMostCategories = 100;
    const double centre = data_.is_regression() ? data_.value_of[examples_.front()] : 0;
    TargetDistribution whole(data_, centre);
    std::unordered_map<Term, TargetDistribution> having;
    for (std::size_t at = 0; at < values_.size(); ++at) {
      whole.add(examples_[at]);
      for (const Term& value : values_[at])
        having.try_emplace(value, data_, centre).first->second.add(examples_[at]);
    }
    struct Rated {
      double examples;
      double gain;
      std::string text;
      Term value;
    };
    std::vector<Rated> rated;
    rated.reserve(having.size());
    for (const auto& [value, part] : having)
      rated.push_back(
          {part.weight(), part.weight() < whole.weight() ? whole.gain_of(part) : 0, value.text(), value});
    std::ranges::sort(rated, {},
                      [](const Rated& one) { return std::pair(-one.examples, std::string_view(one.text)); });
    if (rated.size() > kMostCategories)
      std::ranges::stable_sort(std::span(rated).subspan(kMostCategories / 2), std::greater(), &Rated::gain);
    std::vector<Term> values;
    for (const Rated& one : std::span(rated).first(std::min(rated.size(), kMostCategories)))
      values.push_back(one.value);
    return values;
  }

  // Some row is above a threshold just when the example's greatest is, so those values choose the thresholds.
  // The quartiles of all the rows serve where a query asks more than one thing of a row.
  std::vector<Term> thresholds(ColumnUse::Kind kind) const {
    constexpr std::size_t kQuartiles = 3;
    std::vector<Observation> extremes;
    std::vector<Observation> all;
    for (std::size_t at = 0; at < values_.size(); ++at) {
      const std::size_t first = all.size();
      for (const Term& value : values_[at]) {
        if (const double number = value.as_double().value_or(NAN); std::isfinite(number))
          all.push_back({number, examples_[at], 1});
      }
      if (all.size() == first) continue;
      const auto [least, most] = std::ranges::minmax(std::span(all).subspan(first), {}, &Observation::value);
      extremes.push_back(kind == ColumnUse::Kind::Above ? most : least);
    }
    std::vector<double> bounds = settings_.equal_frequency
                                     ? equal_shares(extremes, settings_.bounds)
                                     : choose_thresholds(data_, extremes, settings_.bounds);
    if (bounds.empty() || all.size() > extremes.size())
      std::ranges::copy(equal_shares(std::move(all), kQuartiles), std::back_inserter(bounds));
    std::vector<Term> terms;
    for (const double bound : bounds) {
      if (std::ranges::count(terms, Term::floating(bound)) == 0) terms.push_back(Term::floating(bound));
    }
    return terms;
  }

  KnowledgeBase& knowledge_;
  const Settings& settings_;
  const Dataset& data_;
  std::vector<ExampleNumber> examples_;
  WideRows wide_;
  // The column that was last asked about, its values by example, and what has been made of them.
  std::size_t sampled_ = SIZE_MAX;
  std::vector<std::vector<Term>> values_;
  std::map<ColumnUse::Kind, std::vector<Term>> known_;
};

}  // namespace

Language with_column_constants(Language language, KnowledgeBase& knowledge, const Settings& settings,
                               const Dataset& data, const ExampleList& examples) {
  ConstantFinder finder(knowledge, settings, data, examples);
  std::vector<std::pair<ColumnUse, RefinementMode*>> uses;
  for (RefinementMode& mode : language.modes) {
    if (mode.column) uses.emplace_back(*mode.column, &mode);
  }
  // Neighbours in a wide table are fetched together.
  std::ranges::stable_sort(uses, {},
                           [&](const auto& use) { return language.columns[use.first.column].places; });
  for (const auto& [use, mode] : uses)
    mode->markers.back().values = finder.constants_for(use, language.columns[use.column]);
  return language;
}

}  // namespace hotpack::learn
