#include "runtime/learn/language/thresholds.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <numeric>
#include <unordered_map>

#include "runtime/learn/data/impurity.hpp"
#include "runtime/learn/data/substitution.hpp"
#include "runtime/learn/language/wide_rows.hpp"
#include "runtime/learn/models/path.hpp"

namespace hotpack::learn {
namespace {

// The best way to part an interval: before its observation `at`.
struct Cut {
  std::span<const Observation> interval;
  std::size_t at = 0;
  double gain = 0;
};

Cut best_cut(const Dataset& data, std::span<const Observation> interval) {
  constexpr double kNegligibleBits = 1e-9;
  const double centre =
      data.is_regression() && !interval.empty() ? data.value_of[interval.front().example] : 0;
  TargetDistribution whole(data, centre);
  for (const Observation& one : interval) whole.add(one.example, one.weight);
  Cut best{interval, 0, data.is_regression() ? 0 : kNegligibleBits * whole.weight()};
  TargetDistribution below(data, centre);
  for (std::size_t at = 1; at < interval.size(); ++at) {
    below.add(interval[at - 1].example, interval[at - 1].weight);
    if (interval[at].value == interval[at - 1].value) continue;
    if (const double gain = whole.gain_of(below); gain > best.gain) best = {interval, at, gain};
  }
  return best;
}

// Near the middle, and with few digits. It is at least `low`, and less than `high`.
double round_number_between(double low, double high) {
  constexpr int kAllDigits = 17;
  const double middle = std::midpoint(low, high);
  for (int digits = 1; digits <= kAllDigits; ++digits) {
    const std::string text = fmt::format("{:.{}g}", middle, digits);
    double rounded = low;
    std::from_chars(text.data(), text.data() + text.size(), rounded);
    if (std::abs(rounded - middle) <= (high - low) / 4 && rounded >= low && rounded < high) return rounded;
  }
  return low;
}

class Discretizer {
 public:
  Discretizer(KnowledgeBase& knowledge, const Settings& settings, const Dataset& data,
              const ExampleList& examples)
      : knowledge_(knowledge),
        settings_(settings),
        data_(data),
        examples_(sample_of(examples, kMostExamples)),
        wide_(knowledge, examples_) {
    for (const SourceTerm& declared : settings.declarations) {
      const Term& term = declared.term;
      if (term.name() == "to_be_discretized")
        declared_.try_emplace(pattern_of(term[0], term.arguments().back()), Declared{&declared});
    }
  }

  void fill_in(RefinementMode& mode) {
    if (!mode.generator) return;
    mode.generator->goal = mode.generator->goal.replace([&](const Term& goal) -> std::optional<Term> {
      if (goal.is("threshold", 3))
        return Term::compound(":", {Term::atom("lists"),
                                    Term::compound("member", {goal[2], thresholds_for(goal, mode.place)})});
      if (goal.is("discretized", 3)) return Term::compound("=", {goal[2], thresholds_for(goal, mode.place)});
      return std::nullopt;
    });
  }

 private:
  static constexpr std::size_t kMostExamples = 5000;

  struct Declared {
    const SourceTerm* declaration;
    // Once they have been asked for.
    std::optional<Term> thresholds = {};
  };

  // The goal with only the wanted variable named, and that always alike.
  static Term pattern_of(const Term& goal, const Term& wanted) {
    const std::vector<Term> variables = wanted.variables();
    const Term named = Term::variable("Value");
    const Term unnamed = Term::variable();
    return goal.replace([&](const Term& part) {
      return part.is_variable() ? std::optional(std::ranges::count(variables, part) > 0 ? named : unnamed)
                                : std::nullopt;
    });
  }

  const Term& thresholds_for(const Term& request, const Place& place) {
    const auto found = declared_.find(pattern_of(request[0], request[1]));
    if (found == declared_.end())
      throw InputError(place, fmt::format("there is no to_be_discretized({}, {})", request[0].argument_text(),
                                          request[1].argument_text()));
    auto& [declaration, thresholds] = found->second;
    return thresholds ? *thresholds : thresholds.emplace(discretize(*declaration));
  }

  Term discretize(const SourceTerm& declared) {
    constexpr std::size_t kMostPerExample = 1000;
    const auto& [term, place] = declared;
    // The declaration's variables must not be taken for the keys.
    Substitution apart;
    for (const Term& variable : term.variables())
      apart.bind(variable.name(), Term::variable("_Own" + variable.name()));
    const std::vector<Term> wanted = apart.apply(term.arguments().back()).variables();
    if (wanted.size() != 1) throw InputError(place, "expected one variable to discretise, as in [X]");
    const Term query =
        tree::Path(data_.target.head).query_for(std::vector{keyed(apart.apply(term[0]), wanted)});
    std::vector<Observation> observations;
    std::optional<WideRows::Values> of_wide = wide_.column(wanted.front(), query);
    for (std::size_t at = 0; at < examples_.size(); ++at) {
      const ExampleNumber example = examples_[at];
      std::vector<Term> values =
          of_wide ? std::move((*of_wide)[at])
                  : knowledge_.find_all(wanted.front(), query, example, kMostPerExample).found;
      std::erase_if(values,
                    [](const Term& value) { return !std::isfinite(value.as_double().value_or(NAN)); });
      for (const Term& value : values)
        observations.push_back(
            {value.as_double().value_or(0), example, 1 / static_cast<double>(values.size())});
    }
    std::vector<Term> thresholds;
    const std::size_t count = term.arity() == 3 ? count_in(term[1], place, 1) : settings_.bounds;
    for (const double threshold : settings_.equal_frequency ? equal_shares(observations, count)
                                                            : choose_thresholds(data_, observations, count))
      thresholds.push_back(Term::floating(threshold));
    return Term::list(thresholds);
  }

  // Without types, the key is the first argument.
  Term keyed(const Term& goal, std::span<const Term> wanted) const {
    Term typed = with_keys(goal, settings_, data_.keys, wanted);
    const Term first = typed.conjuncts().front();
    if (settings_.typed || data_.keys.empty() || first.arity() == 0 || !first[0].is_variable() ||
        first[0] == wanted.front())
      return typed;
    Substitution key;
    key.bind(first[0].name(), data_.keys.front().variable);
    return key.apply(typed);
  }

  KnowledgeBase& knowledge_;
  const Settings& settings_;
  const Dataset& data_;
  ExampleList examples_;
  WideRows wide_;
  // By pattern_of.
  std::unordered_map<Term, Declared> declared_;
};

}  // namespace

std::vector<double> choose_thresholds(const Dataset& data, std::vector<Observation> observations,
                                      std::size_t count) {
  std::ranges::stable_sort(observations, {}, &Observation::value);
  std::vector<double> thresholds;
  for (std::vector<Cut> cuts{best_cut(data, observations)}; thresholds.size() < count;) {
    const auto best =
        std::ranges::max_element(cuts, {}, [](const Cut& cut) { return cut.at == 0 ? 0 : cut.gain; });
    const auto [interval, at, gain] = *best;
    if (at == 0) break;
    thresholds.push_back(round_number_between(interval[at - 1].value, interval[at].value));
    *best = best_cut(data, interval.first(at));
    cuts.push_back(best_cut(data, interval.subspan(at)));
  }
  std::ranges::sort(thresholds);
  return thresholds;
}

std::vector<double> equal_shares(std::vector<Observation> observations, std::size_t count) {
  std::ranges::stable_sort(observations, {}, &Observation::value);
  const std::size_t parts = std::min(count, observations.size()) + 1;
  std::vector<double> thresholds;
  for (std::size_t at = 1, next = 1; at < observations.size(); ++at) {
    if (at * parts < next * observations.size() || observations[at].value == observations[at - 1].value)
      continue;
    thresholds.push_back(round_number_between(observations[at - 1].value, observations[at].value));
    next = at * parts / observations.size() + 1;
  }
  return thresholds;
}

Language with_thresholds(Language language, KnowledgeBase& knowledge, const Settings& settings,
                         const Dataset& data, const ExampleList& examples) {
  Discretizer discretizer(knowledge, settings, data, examples);
  for (RefinementMode& mode : language.modes) discretizer.fill_in(mode);
  for (Lookahead& lookahead : language.lookaheads) {
    for (RefinementMode& mode : lookahead.next) discretizer.fill_in(mode);
  }
  return language;
}

}  // namespace hotpack::learn
