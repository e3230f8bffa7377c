// Lets a single tree, or a rule, test the features that a search has found.
#include "runtime/learn/features/feature_search.hpp"
#include "runtime/learn/refine/constants.hpp"

namespace hotpack::learn {
namespace {

// It counts as one goal. Its last variable is the threshold, if it has any.
void add_mode(const Problem& problem, std::vector<Term> goals, std::span<const double> thresholds,
              Bias& bias) {
  TermTable& terms = problem.terms;
  Mode mode{.place = {"<features>"}, .literals = std::move(goals)};
  mode.guards = mode.literals.size() - 1;
  for (const Term& variable : Term::conjunction(mode.literals).variables()) {
    const std::size_t key = index_of(problem.data.keys, variable, &TypedVariable::variable);
    mode.slots.push_back(key < bias.keys ? Slot{variable.name(), Slot::Kind::Input, {bias.start.types[key]}}
                                         : Slot{variable.name(), Slot::Kind::Output, {TermTable::kLocal}});
  }
  if (!thresholds.empty())
    mode.slots.back() = {mode.slots.back().name,
                         Slot::Kind::Listed,
                         {},
                         transformed(thresholds, [&](double one) { return terms.add(number_term(one)); })};
  mode.number_variables(terms);
  bias.declare(bias.modes.emplace_back(std::move(mode)));
}

void add_threshold_modes(const SearchTask& task, const Ensemble::Test& feature,
                         const std::vector<double>& thresholds, Bias& bias) {
  if (!feature.value || thresholds.empty()) return;
  const Term& compared = *feature.value;
  for (const char* const comparison : {">", "=<"}) {
    std::vector<Term> goals = feature.goals;
    goals.push_back(Term::compound(comparison, {compared, Term::variable("Threshold")}));
    add_mode(task, std::move(goals), thresholds, bias);
  }
}

}  // namespace

void add_feature_modes(const SearchTask& task, Bias& bias) {
  constexpr std::size_t kExamplesForThresholds = 50'000;
  const Dataset& data = task.data;
  const std::vector<Ensemble::Test> features = telling_features(task);
  const ExampleList examples = sorted_distinct(first_of(data.ranked(), kExamplesForThresholds));
  const std::vector<std::vector<double>> columns = task.engine.columns(data.target.head, features, examples);
  for (std::size_t place = 0; const Ensemble::Test& feature : features) {
    std::vector<Observation> observations;
    for (std::size_t at = 0; const double value : columns[place++]) {
      // Sums that differ only by their order are one value.
      constexpr int kDigitsOfSums = 12;
      if (std::isfinite(value))
        observations.push_back({with_digits(value, kDigitsOfSums), examples[at], data.weight(examples[at])});
      ++at;
    }
    if (observations.size() < examples.size()) add_mode(task, feature.goals, {}, bias);
    const std::vector<double> thresholds =
        discretize(data, task.settings.discretization, observations, task.settings.thresholds);
    add_threshold_modes(task, feature, thresholds, bias);
  }
}

}  // namespace hotpack::learn
