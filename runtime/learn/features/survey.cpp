// Looks at the rows of some examples, for the constants of conditions and the widths of windows.
#include <unordered_set>

#include "runtime/base/values/dates.hpp"
#include "runtime/learn/features/feature.hpp"
#include "runtime/learn/hypothesis/aggregates.hpp"
#include "runtime/learn/refine/constants.hpp"

namespace hotpack::learn {
namespace {

using Kind = RowCondition::Kind;

// The widths that people think in, and fewer of them that are about twice as wide each.
struct WidthLadder {
  std::vector<double> fine;
  std::vector<double> coarse;

  void add(std::initializer_list<double> first, std::initializer_list<double> others, double unit) {
    for (const double width : first) coarse.push_back(fine.emplace_back(width * unit));
    for (const double width : others) fine.push_back(width * unit);
  }
};

WidthLadder ladder_of_widths(bool are_seconds) {
  constexpr double kDay = runtime::kSecondsPerDay;
  constexpr int kLeastPower = -3;
  constexpr int kMostPower = 15;
  WidthLadder ladder;
  if (are_seconds) {
    ladder.add({1, 3, 10, 30}, {5}, 1);
    ladder.add({1, 2, 5, 10, 30}, {15}, 60);
    ladder.add({1, 3, 6, 12}, {2, 4, 8}, 3600);
    ladder.add({1, 3, 7, 14, 28, 56, 90, 180}, {2, 5, 10, 21, 30, 45, 60, 120, 270}, kDay);
    ladder.add({1, 2, 5, 10, 20}, {3}, 365 * kDay);
  } else {
    for (int power = kLeastPower; power <= kMostPower; ++power)
      ladder.add({1, 2, 5}, {3, 4, 7}, std::pow(10, power));
    // They may well be days.
    ladder.add({}, {14, 28, 60, 90, 180, 365}, 1);
  }
  return {sorted_distinct(transformed(ladder.fine, rounded)), transformed(ladder.coarse, rounded)};
}

double quantile_of(std::vector<double> values, double share) {
  std::erase_if(values, [](double value) { return !std::isfinite(value); });
  std::ranges::sort(values);
  return values.empty() ? 0 : values[static_cast<std::size_t>(share * static_cast<double>(values.size()))];
}

class Survey {
 public:
  Survey(const Problem& problem, const JoinTree& tree, RowScope& scope)
      : problem_(problem), tree_(tree), scope_(scope) {}

  void run() {
    if (scope_.time) find_earlier_times();
    if (scope_.join > 0) measure_rows();
    if (scope_.time) find_pauses();
    for (std::size_t attribute = 0; attribute < scope_.attributes.size(); ++attribute)
      add_conditions(attribute);
  }

 private:
  Term query_for(std::span<const Term> goals) const { return query_of(problem_.data.target.head, goals); }

  // The times, other than the scope's, that some goals compare with the moment.
  std::vector<Term> other_times_in(std::span<const Term> goals) const {
    std::vector<Term> times;
    for (const Term& goal : goals) {
      if (goal.is("=<", 2) && goal[1] == tree_.moment() && goal[0] != time()) times.push_back(goal[0]);
    }
    return times;
  }

  Term time() const { return scope_.time ? scope_.attributes[*scope_.time].variable : Term(); }

  void find_earlier_times() {
    std::vector<Term> times;
    std::vector<Term> are_ever_later;
    for (std::size_t attribute = 0; attribute < scope_.attributes.size(); ++attribute) {
      const std::vector<Term> rows = goals_of_rows(tree_, scope_, {&attribute, 1});
      for (const Term& other : other_times_in(rows)) {
        if (index_adding(times, other) < are_ever_later.size()) continue;
        std::vector<Term> goals = rows;
        goals.push_back(Term::compound(">", {other, time()}));
        are_ever_later.push_back(query_for(goals));
      }
    }
    if (times.empty()) return;
    const Coverage coverage = problem_.engine.ask(are_ever_later, ascending_, {.stop_after = 1});
    for (std::size_t at = 0; at < times.size(); ++at) {
      if (coverage.covered_count(at) == 0) scope_.earlier_times.push_back(times[at]);
    }
  }

  // Of the examples' rows, about so many are read for each when all are evaluated together.
  double rows_read(double mean_rows) const {
    std::vector<Term> keys;
    for (std::size_t attribute = 0; attribute < scope_.attributes.size(); ++attribute) {
      const std::vector<Term> rows = goals_of_rows(tree_, scope_, {&attribute, 1});
      if (!other_times_in(rows).empty()) return mean_rows;
      keys = rows.front().variables();
    }
    const Term head = problem_.data.target.head.value_or(Term());
    const Term key = Term::list(keys);
    std::unordered_set<Term> entities;
    for (const ExampleNumber example : problem_.data.examples) {
      Substitution values;
      values.match(head, problem_.engine.example(example));
      entities.insert(values.apply(key));
    }
    return mean_rows * ratio(entities.size(), problem_.data.examples.size());
  }

  void measure_rows() {
    // Reading so many for one feature takes as long as all else that is done with one value.
    constexpr double kRowsPerValue = 60;
    std::vector tests{test_of(tree_, scope_, {0, Statistic::Count})};
    for (const Statistic statistic : {Statistic::SinceLast, Statistic::SinceFirst}) {
      if (scope_.time) tests.push_back(test_of(tree_, scope_, {0, statistic, *scope_.time}));
    }
    const auto columns = problem_.engine.columns(problem_.data.target.head, tests, ascending_);
    double rows = 0;
    for (const double count : columns[0]) rows += std::isnan(count) ? 0 : count;
    scope_.cost = std::max(1.0, rows_read(ratio(rows, ascending_.size())) / kRowsPerValue);
    if (scope_.time) choose_widths(quantile_of(columns[1], 0.05), quantile_of(columns[2], 0.9));
  }

  // A window is of use if some examples have a row inside it, and some a row outside.
  void choose_widths(double youngest, double oldest) {
    constexpr std::size_t kMostFirst = 8;
    constexpr double kWidestRange = 2000;
    const double unit = has_dates(tree_) ? runtime::kSecondsPerDay : 1;
    const auto is_of_use = [&](double width) {
      return width / unit > std::max(youngest, oldest / kWidestRange) && width / unit <= oldest;
    };
    const WidthLadder ladder = ladder_of_widths(has_dates(tree_));
    scope_.widths = filtered(ladder.fine, is_of_use);
    scope_.first_widths = sample_of(filtered(ladder.coarse, is_of_use), kMostFirst);
  }

  void find_pauses() {
    const Schema::Table& table = tree_.table(scope_.attributes[scope_.time.value_or(0)].origins.front().join);
    const std::optional<std::size_t> column = table.place_of(Schema::Role::Time);
    if (!column || scope_.first_widths.empty()) return;
    std::vector rows{goal_with(table.name, table.columns.size(), *column, time())};
    append(rows, tree_.not_later(time()));
    const Term last = Term::variable("Last");
    std::vector<Term> goals = aggregate_goals(AggregateFunction::Max, time(), Term::conjunction(rows), last);
    const Term end =
        Term::compound("-", {tree_.moment().value_or(Term()), number_term(scope_.first_widths.front())});
    goals.push_back(Term::compound("<", {last, end}));
    constexpr std::size_t kOneIn = 10;
    scope_.has_pauses =
        problem_.engine.covered(query_for(goals), ascending_).size() * kOneIn > ascending_.size();
  }

  void add_conditions(std::size_t place) {
    constexpr std::size_t kEnoughRows = 30'000;
    Attribute& attribute = scope_.attributes[place];
    if (attribute.role == Schema::Role::Ignored) return scope_.conditions.push_back({place, Kind::Holds});
    const bool is_number = attribute.role == Schema::Role::Quantity && !attribute.is_age;
    // A missing number is no value, and a tree has a side for that.
    if (attribute.may_be_missing && (scope_.join > 0 || attribute.role == Schema::Role::Link))
      scope_.conditions.push_back({place, Kind::Equal, Term::atom("")});
    if (attribute.role != Schema::Role::Category && (!is_number || scope_.join == 0)) return;
    const ValueSample sample(
        problem_.engine, {attribute.variable, query_for(goals_of_rows(tree_, scope_, {&place, 1})), examples_,
                          SIZE_MAX, kEnoughRows});
    if (attribute.rule) classify(attribute, sample);
    if (attribute.role == Schema::Role::Category) return add_categories(place, sample);
    if (scope_.join > 0) add_thresholds(place, sample);
  }

  static void classify(Attribute& of_rule, const ValueSample& sample) {
    bool has_number = false;
    bool has_other = false;
    for (const TermIds& values : sample.values) {
      of_rule.has_several_values |= values.size() > 1;
      for (const Term& value : sample.table.terms(values))
        (value.is_number() ? has_number : has_other) |= !value.is("", 0);
    }
    if (has_number && !has_other) of_rule.role = Schema::Role::Quantity;
  }

  // Those that most examples have come first.
  void add_categories(std::size_t place, const ValueSample& sample) {
    constexpr std::size_t kMostCategories = 300;
    constexpr std::size_t kManyExamples = 60;
    std::map<TermId, std::ptrdiff_t> having;
    for (const TermIds& values : sample.values) {
      for (const TermId value : values) ++having[value];
    }
    std::vector<std::tuple<std::ptrdiff_t, std::string, TermId>> rated;
    for (const auto& [value, count] : having) {
      const Term& constant = sample.table.term(value);
      const bool is_rare = sample.values.size() >= kManyExamples && count < 3;
      if (!is_rare && (scope_.join == 0 || !constant.is("", 0)))
        rated.emplace_back(-count, constant.text(), value);
    }
    std::ranges::sort(rated);
    for (std::size_t rank = 0; rank < std::min(rated.size(), kMostCategories); ++rank)
      scope_.conditions.push_back(
          {place, Kind::Equal, sample.table.term(std::get<TermId>(rated[rank])), rank});
  }

  void add_thresholds(std::size_t place, const ValueSample& sample) {
    constexpr std::size_t kThresholds = 19;
    std::vector<Observation> all;
    for (const std::vector<Observation>& own : sample.numbers()) append(all, own);
    const std::vector<double> bounds =
        discretize(problem_.data, Discretization::EqualFrequency, std::move(all), kThresholds);
    // The halves, and then the ends.
    const std::size_t last = bounds.size() - 1;
    const std::array first{std::pair(Kind::Above, last / 2), std::pair(Kind::AtMost, last / 2),
                           std::pair(Kind::Above, last - (last / 6)), std::pair(Kind::AtMost, last / 6)};
    for (const Kind kind : {Kind::Above, Kind::AtMost}) {
      for (std::size_t at = 0; at < bounds.size(); ++at) {
        const std::size_t rank = index_of(first, std::pair(kind, at));
        scope_.conditions.push_back(
            {place, kind, number_term(bounds[at]), rank < first.size() ? std::optional(rank) : std::nullopt});
      }
    }
  }

  static constexpr std::size_t kExamples = 3000;

  const Problem& problem_;
  const JoinTree& tree_;
  RowScope& scope_;
  std::vector<ExampleNumber> examples_ = first_of(problem_.data.ranked(), kExamples);
  ExampleList ascending_ = sorted_distinct(first_of(examples_, kExamples / 10));
};

}  // namespace

void survey_rows(const Problem& problem, const JoinTree& tree, RowScope& scope) {
  Survey(problem, tree, scope).run();
}

}  // namespace hotpack::learn
