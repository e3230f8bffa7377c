// A feature as a query. Its rows and their window come first, so that it shares a fold with its like.
#include "runtime/base/values/dates.hpp"
#include "runtime/learn/features/feature.hpp"
#include "runtime/learn/hypothesis/aggregates.hpp"

namespace hotpack::learn {
namespace {

Term binary(const char* name, const Term& left, const Term& right) {
  return Term::compound(name, {left, right});
}

class RowGoals {
 public:
  RowGoals(const JoinTree& tree, const RowScope& scope) : tree_(tree), scope_(scope) { reach(scope.join); }

  void want(const Attribute& attribute) {
    reach(attribute);
    if (attribute.rule) index_adding(tests_, *attribute.rule);
  }

  // To be called after want().
  void require(const RowCondition& condition) {
    using enum RowCondition::Kind;
    const Attribute& attribute = scope_.attributes[condition.attribute];
    const auto [join, column] = attribute.origins.front();
    if (condition.kind == Equal && column && !attribute.rule && takes_constant(join, *column) &&
        reach(join).try_emplace(*column, condition.constant).second)
      return;
    reach(attribute);
    std::vector<Term> goals;
    if (attribute.rule) goals.push_back(*attribute.rule);
    if (condition.kind == Equal) goals.push_back(binary("==", attribute.variable, condition.constant));
    if (condition.kind == Above || condition.kind == AtMost) {
      goals.push_back(Term::compound("number", {attribute.variable}));
      goals.push_back(binary(condition.kind == Above ? ">" : "=<", attribute.variable, condition.constant));
    }
    // A row counts once, however many proofs a rule has.
    if (attribute.rule && scope_.join > 0 && !contains(tests_, *attribute.rule))
      goals = {Term::compound("once", {Term::conjunction(goals)})};
    for (const Term& goal : goals) index_adding(tests_, goal);
  }

  std::vector<Term> goals(std::span<const Term> window) const {
    const std::optional<Term> time =
        scope_.time ? std::optional(scope_.attributes[*scope_.time].variable) : std::nullopt;
    std::vector<Term> first;
    std::vector<Term> later;
    for (const auto& [join, arguments] : std::views::drop(arguments_, 1)) {
      for (const Term& goal : goals_of_join(join, arguments)) {
        const bool is_time_guard = goal.is("number", 1) || goal.is("=<", 2);
        if (is_time_guard && goal[0] == time) continue;
        const bool can_wait =
            is_time_guard || goal.is(";", 2) || (goal.is("\\==", 2) && tree_.join_of(goal[0]) == 0U);
        const bool follows_time = time && goal.is("=<", 2) && contains(scope_.earlier_times, goal[0]);
        (contains(path_, join) && !can_wait ? first : later)
            .push_back(follows_time ? binary("=<", goal[0], *time) : goal);
      }
    }
    if (time) append(first, tree_.not_later(*time));
    append(first, window);
    append(first, later);
    append(first, tests_);
    return first;
  }

 private:
  // Rows that take several goals and a window are collected, and a constant in those goals would keep
  // features from sharing them.
  bool takes_constant(std::size_t join, std::size_t column) const {
    const bool is_collected = scope_.time && contains(path_, join) &&
                              (path_.size() > 1 || !tree_.table(join).place_of(Schema::Role::Time));
    return join > 0 && !is_collected && !tree_.table(join).columns[column].is_followed();
  }

  JoinGoals::Arguments& reach(std::size_t join) {
    for (const std::size_t step : tree_.path(0, join)) {
      const std::size_t parent = tree_[step].parent;
      for (const auto& [theirs, own] : tree_[step].on)
        arguments_[parent].try_emplace(theirs, tree_.variable(parent, theirs));
    }
    return arguments_[join];
  }

  void reach(const Attribute& attribute) {
    for (const auto& [join, column] : attribute.origins) {
      JoinGoals::Arguments& arguments = reach(join);
      if (column) arguments.try_emplace(*column, tree_.variable(join, *column));
    }
  }

  std::vector<Term> goals_of_join(std::size_t join, const JoinGoals::Arguments& arguments) const {
    return JoinGoals(tree_, tree_[join].parent, join, arguments).goals;
  }

  const JoinTree& tree_;
  const RowScope& scope_;
  std::vector<std::size_t> path_ = tree_.path(0, scope_.join);
  // By join. A parent comes before its children, and the examples first.
  std::map<std::size_t, JoinGoals::Arguments> arguments_;
  std::vector<Term> tests_;
};

class FeatureGoals {
 public:
  FeatureGoals(const JoinTree& tree, const RowScope& scope) : tree_(tree), scope_(scope) {}

  // Returns the variable of its value.
  Term add(const Feature& feature) {
    if (!feature.is_share && !feature.divisor_width) return add_statistic(feature);
    Feature whole = feature;
    whole.width = feature.divisor_width.value_or(feature.width);
    if (feature.is_share) whole.conditions.clear();
    const Term part = add_statistic(feature);
    const Term divisor = add_statistic(whole);
    goals.push_back(binary(">", divisor, Term::integer(0)));
    return add_result(binary("/", part, divisor));
  }

  std::vector<Term> goals;

 private:
  Term new_variable() { return Term::variable(fmt::format("Result{}", ++variables_)); }

  Term add_result(const Term& expression) {
    goals.push_back(binary("is", new_variable(), expression));
    return goals.back()[0];
  }

  Term add_aggregate(AggregateFunction function, const Term& of, std::span<const Term> rows) {
    Term result = new_variable();
    append(goals, aggregate_goals(function, of, Term::conjunction(rows), result));
    return result;
  }

  // They have a value for its attribute.
  std::vector<Term> rows_of(const Feature& feature, std::span<const Term> window = {}) const {
    if (!feature.has_attribute()) return goals_of_rows(tree_, scope_, {}, feature.conditions, window);
    const Attribute& attribute = scope_.attributes[feature.attribute];
    std::vector<Term> rows =
        goals_of_rows(tree_, scope_, {&feature.attribute, 1}, feature.conditions, window);
    if (scope_.time == feature.attribute) return rows;
    std::vector guards{Term::compound("number", {attribute.variable})};
    if (feature.statistic == Statistic::Distinct)
      guards = {binary("\\==", attribute.variable, Term::atom(""))};
    // Another date of a row may have been filled in after the moment.
    if (attribute.is_age && attribute.origins.front().join > 0) guards = tree_.not_later(attribute.variable);
    for (const Term& guard : guards) index_adding(rows, guard);
    return rows;
  }

  std::vector<Term> rows_in_window(const Feature& feature) {
    const bool is_latest = feature.statistic == Statistic::Latest;
    if (!scope_.time || (feature.width == Feature::kAllTime && !is_latest)) return rows_of(feature);
    const Term& time = scope_.attributes[*scope_.time].variable;
    // Many features share the last of all the rows.
    const Feature of_last = is_latest ? feature : Feature{feature.scope, Statistic::Count};
    const Term end = is_latest || feature.ends_at_last_row
                         ? add_aggregate(AggregateFunction::Max, time, rows_of(of_last))
                         : tree_.moment().value_or(Term());
    return rows_of(feature,
                   std::array{is_latest ? binary(">=", time, end)
                                        : binary(">", time, binary("-", end, number_term(feature.width)))});
  }

  Term add_age(const Term& date) {
    const Term age = binary("-", tree_.moment().value_or(Term()), date);
    return add_result(has_dates(tree_) ? binary("/", age, Term::integer(runtime::kSecondsPerDay)) : age);
  }

  Term add_statistic(const Feature& feature) {
    using Function = AggregateFunction;
    const Term of = feature.has_attribute() ? scope_.attributes[feature.attribute].variable : Term();
    const std::vector<Term> rows = rows_in_window(feature);
    switch (feature.statistic) {
      case Statistic::Count: return add_aggregate(Function::Count, of, rows);
      case Statistic::Distinct: return add_aggregate(Function::Distinct, of, rows);
      case Statistic::Sum: return add_aggregate(Function::Sum, of, rows);
      case Statistic::Mean:
      case Statistic::Latest: return add_aggregate(Function::Mean, of, rows);
      case Statistic::Max: return add_aggregate(Function::Max, of, rows);
      case Statistic::Min: return add_aggregate(Function::Min, of, rows);
      case Statistic::SinceLast: return add_age(add_aggregate(Function::Max, of, rows));
      case Statistic::SinceFirst: return add_age(add_aggregate(Function::Min, of, rows));
      case Statistic::Holds:
      case Statistic::Value: break;
    }
    append(goals, rows);
    return feature.has_attribute() && scope_.attributes[feature.attribute].is_age ? add_age(of) : of;
  }

  const JoinTree& tree_;
  const RowScope& scope_;
  std::size_t variables_ = 0;
};

}  // namespace

bool has_dates(const JoinTree& tree) {
  const std::optional<std::size_t> moment = tree.table(0).place_of(Schema::Role::Time);
  return moment && tree.table(0).columns[*moment].type == Schema::Type::Date;
}

std::vector<Term> goals_of_rows(const JoinTree& tree, const RowScope& scope,
                                std::span<const std::size_t> attributes,
                                std::span<const std::size_t> conditions, std::span<const Term> window) {
  RowGoals rows(tree, scope);
  for (const std::size_t attribute : attributes) rows.want(scope.attributes[attribute]);
  for (const std::size_t condition : conditions) rows.require(scope.conditions[condition]);
  return rows.goals(window);
}

Ensemble::Test test_of(const JoinTree& tree, const RowScope& scope, const Feature& feature) {
  FeatureGoals made(tree, scope);
  const Term value = made.add(feature);
  return {.goals = std::move(made.goals),
          .value = feature.statistic == Statistic::Holds ? std::nullopt : std::optional(value),
          .description = description_of(tree, scope, feature)};
}

}  // namespace hotpack::learn
