// The constants and thresholds that are found once, before a search.
#include "runtime/learn/bias/modes/mode_syntax.hpp"
#include "runtime/learn/dataset/impurity.hpp"
#include "runtime/learn/refine/constants.hpp"

namespace hotpack::learn {
namespace {

constexpr std::size_t kExamplesForThresholds = 5000;

// The best way to part an interval: before its observation `at`.
struct Cut {
  std::span<const Observation> interval;
  std::size_t at = 0;
  double gain = 0;
};

Cut best_cut(const Dataset& data, std::span<const Observation> interval) {
  constexpr double kNegligibleBits = 1e-9;
  TargetDistribution below(data, interval.front().example);
  TargetDistribution whole = below;
  for (const Observation& one : interval) whole.add(one.example, one.weight);
  Cut best{interval, 0, data.is_regression() ? 0 : kNegligibleBits * whole.weight()};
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
    const double near = with_digits(middle, digits);
    if (std::abs(near - middle) <= (high - low) / 4 && near >= low && near < high) return near;
  }
  return low;
}

// Of too many, those that most examples have, and those that tell most about the target.
std::vector<Term> column_categories(const Dataset& data, const ValueSample& sample) {
  constexpr std::size_t kMostCategories = 100;
  const TargetDistribution none(data, sample.examples.front());
  TargetDistribution whole = none;
  std::map<TermId, TargetDistribution> having;
  for (std::size_t at = 0; at < sample.values.size(); ++at) {
    whole.add(sample.examples[at]);
    for (const TermId value : sample.values[at])
      having.try_emplace(value, none).first->second.add(sample.examples[at]);
  }
  // They are ranked from the least.
  auto rated = transformed(having, [&](const auto& entry) {
    return std::tuple(-entry.second.weight(), sample.table.term(entry.first).text(), entry.first);
  });
  std::ranges::sort(rated);
  const auto loss_of = [&](const auto& one) { return -whole.gain_of(having.at(std::get<TermId>(one))); };
  if (rated.size() > kMostCategories)
    std::ranges::stable_sort(std::span(rated).subspan(kMostCategories / 2), {}, loss_of);
  return transformed(first_of(rated, kMostCategories),
                     [&](const auto& one) { return sample.table.term(std::get<TermId>(one)); });
}

// Some row is above a threshold just when the example's greatest is, so those values choose the thresholds.
// The quartiles of all the rows serve where a query asks more than one thing of a row.
std::vector<Term> column_thresholds(const Problem& problem, const ValueSample& sample, ColumnUse::Kind kind) {
  constexpr std::size_t kQuartiles = 3;
  std::vector<Observation> extremes;
  std::vector<Observation> all;
  for (const std::vector<Observation>& own : sample.numbers()) {
    if (own.empty()) continue;
    const auto [least, most] = std::ranges::minmax(own, {}, &Observation::value);
    extremes.push_back(kind == ColumnUse::Kind::Above ? most : least);
    append(all, own);
  }
  std::vector<double> bounds =
      discretize(problem.data, problem.settings.discretization, extremes, problem.settings.thresholds);
  if (bounds.empty() || all.size() > extremes.size()) {
    for (const double bound :
         discretize(problem.data, Discretization::EqualFrequency, std::move(all), kQuartiles))
      index_adding(bounds, bound);
  }
  return transformed(bounds, Term::floating);
}

void find_column_constants(const Problem& problem, Bias& bias) {
  constexpr std::size_t kEnoughRows = 200'000;
  const std::vector<ExampleNumber> examples = first_of(problem.data.ranked(), kExamplesForThresholds);
  std::vector<std::map<ColumnUse::Kind, std::vector<Mode*>>> uses(bias.columns.size());
  for (Mode& mode : bias.modes) {
    if (mode.column) uses[mode.column->column][mode.column->kind].push_back(&mode);
  }
  // Neighbours in a wide table are fetched together.
  for (const std::size_t column :
       sorted_by(indices(uses.size()), [&](std::size_t at) { return bias.columns[at].places; })) {
    if (uses[column].empty()) continue;
    // Each example gives all its rows, since its first ones would depend on their order.
    const auto& [variable, query, places] = bias.columns[column];
    const ValueSample sample(problem.engine, {variable, query, examples, SIZE_MAX, kEnoughRows});
    for (const auto& [kind, modes] : uses[column]) {
      const auto constants =
          transformed(kind == ColumnUse::Kind::Equal ? column_categories(problem.data, sample)
                                                     : column_thresholds(problem, sample, kind),
                      [&](const Term& value) { return problem.terms.add(value); });
      for (Mode* const mode : modes) mode->slots.back().values = constants;
    }
  }
}

// The goal with only the wanted variable named, and that always alike.
Term discretized_pattern(const Term& goal, const Term& wanted) {
  const std::vector<Term> variables = wanted.variables();
  const Term named = Term::variable("Value");
  const Term unnamed = Term::variable();
  return with_variables(
      goal, [&](const Term& variable) { return contains(variables, variable) ? named : unnamed; });
}

// Without types, the key is the first argument.
Term keyed_goal(const Problem& problem, const Term& goal, std::span<const Term> wanted) {
  const Term typed = with_keys(problem, goal, wanted);
  const Term first = typed.conjuncts().front();
  Substitution key;
  if (!problem.settings.typed_language && !problem.data.keys.empty() && first.arity() > 0 &&
      first[0].is_variable() && first[0] != wanted.front())
    key.bind(first[0].name(), problem.data.keys.front().variable);
  return key.apply(typed);
}

Term declared_thresholds(const Problem& problem, const SourceTerm& declared) {
  constexpr std::size_t kMostPerExample = 1000;
  // The declaration's variables must not be taken for the keys.
  const Term term = renamed_apart(declared.term, "_Own");
  const std::vector<Term> wanted = term.arguments().back().variables();
  if (wanted.size() != 1) throw_at(declared.place, "expected one variable to discretise, as in [X]");
  const Term query = query_of(problem.data.target.head, std::array{keyed_goal(problem, term[0], wanted)});
  const ExampleList examples = sample_of(problem.data.examples, kExamplesForThresholds);
  const ValueSample sample(problem.engine, {wanted[0], query, examples, kMostPerExample});
  std::vector<Observation> observations;
  for (const std::vector<Observation>& own : sample.numbers()) {
    for (const Observation& one : own) observations.push_back({one.value, one.example, ratio(1, own.size())});
  }
  const std::size_t count =
      term.arity() == 3 ? count_in(term[1], declared.place, 1) : problem.settings.thresholds;
  return Term::list(transformed(
      discretize(problem.data, problem.settings.discretization, observations, count), Term::floating));
}

// Puts in the thresholds of the declarations to_be_discretized/2 and /3. Each is found when first asked for.
void fill_in_thresholds(const Problem& problem, Bias& bias) {
  std::unordered_map<Term, const SourceTerm*> by_pattern;
  for (const SourceTerm& declared : problem.settings.declarations) {
    if (const Term& term = declared.term; term.name() == "to_be_discretized")
      by_pattern.try_emplace(discretized_pattern(term[0], term.arguments().back()), &declared);
  }
  std::map<const SourceTerm*, Term> known;
  const auto fill_in = [&](Mode& mode) {
    if (!mode.generator) return;
    mode.generator->goal = mode.generator->goal.replace([&](const Term& goal) -> std::optional<Term> {
      if (!goal.is("threshold", 3) && !goal.is("discretized", 3)) return std::nullopt;
      const SourceTerm* const declared = by_pattern[discretized_pattern(goal[0], goal[1])];
      if (declared == nullptr)
        throw_at(mode.place, "there is no to_be_discretized({}, {})", goal[0].argument_text(),
                 goal[1].argument_text());
      if (!known.contains(declared)) known[declared] = declared_thresholds(problem, *declared);
      if (goal.is("discretized", 3)) return Term::compound("=", {goal[2], known[declared]});
      return Term::compound(":", {Term::atom("lists"), Term::compound("member", {goal[2], known[declared]})});
    });
  };
  std::ranges::for_each(bias.modes, fill_in);
  for (Lookahead& lookahead : bias.lookaheads) std::ranges::for_each(lookahead.next, fill_in);
}

// These two take the observations in ascending order.
std::vector<double> best_cuts(const Dataset& data, std::span<const Observation> observations,
                              std::size_t count) {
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

std::vector<double> equal_shares(std::span<const Observation> observations, std::size_t count) {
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

}  // namespace

std::vector<double> discretize(const Dataset& data, Discretization way, std::vector<Observation> observations,
                               std::size_t count) {
  std::ranges::stable_sort(observations, std::less(), &Observation::value);
  if (observations.empty()) return {};
  return way == Discretization::Entropy ? best_cuts(data, observations, count)
                                        : equal_shares(observations, count);
}

Bias with_constants(const Problem& problem, Bias bias) {
  if (!bias.columns.empty()) find_column_constants(problem, bias);
  fill_in_thresholds(problem, bias);
  return bias;
}

}  // namespace hotpack::learn
