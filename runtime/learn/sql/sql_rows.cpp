#include "runtime/learn/sql/sql_rows.hpp"

#include <absl/strings/match.h>

namespace hotpack::learn {
namespace {

[[noreturn]] void refuse_goal(const Term& goal) { throw_error("SQL has no counterpart of {}", goal.text()); }

std::string negated(const std::string& condition) {
  return fmt::format("not coalesce({}, false)", condition);
}

Term unification(const Term& left, const Term& right) { return Term::compound("=", {left, right}); }

// As in `Link == '' ; table(Link, ...)`, where at most one row has that key.
bool is_optional_link(const Term& goal) { return goal[0].is("==", 2) && goal[0][1].is("", 0); }

}  // namespace

SqlRows::SqlRows(const Target& target, const Grouping& grouping) : target_(&target), grouping_(&grouping) {
  const Term head = target.head.value_or(Term());
  const Schema::Table* const examples = target.schema.find("");
  if (examples == nullptr || std::max<std::size_t>(head.arity(), 1) != examples->columns.size())
    throw Error("SQL needs a model that was learnt from tables");
  for (std::size_t at = 0; const Schema::Column& column : examples->columns) {
    const Term& argument = head.arity() == 0 ? head : head[at++];
    if (!argument.is_variable() || is_anonymous(argument)) continue;
    values_.emplace(argument.name(), sql_column("e", column));
    inputs_of_[argument.name()] = {column.name};
  }
}

std::optional<SqlValue> SqlRows::value_of(const Term& term) const {
  if (!term.is_variable()) return sql_constant(term);
  const auto known = values_.find(term.name());
  if (known != values_.end() && !known->second)
    throw Error("SQL has no counterpart of a value that comes out of a choice");
  return known != values_.end() ? known->second : std::nullopt;
}

std::optional<SqlValue> SqlRows::read(const Term& term) {
  if (term.is_variable()) inputs.insert(inputs_of_[term.name()].begin(), inputs_of_[term.name()].end());
  return value_of(term);
}

void SqlRows::add(const Term& goal) {
  for (const Term& one : goal.conjuncts()) {
    if (!try_table(one) && !try_rule(one) && !try_control(one) && !try_comparison(one) &&
        !try_unification(one) && !try_aggregate(one))
      refuse_goal(one);
  }
}

SqlRows SqlRows::inner(const Term& goal, bool counts_rows) const {
  SqlRows rows = *this;
  rows.tables = rows.joins = rows.filters = {};
  rows.inputs.clear();
  rows.is_inner_ = true;
  rows.counts_rows_ = counts_rows;
  rows.add(goal);
  return rows;
}

std::string SqlRows::from_and_where() const {
  std::vector<std::string> conditions = joins;
  append(conditions, filters);
  return fmt::format("{}{} where {}", tables.empty() ? "" : " from ", fmt::join(tables, ", "),
                     sql_and(conditions));
}

// That they have a solution.
std::string SqlRows::condition_of(const SqlRows& inner) {
  inputs.insert(inner.inputs.begin(), inner.inputs.end());
  return inner.tables.empty() ? '(' + sql_and(inner.filters) + ')'
                              : "exists (select 1" + inner.from_and_where() + ')';
}

void SqlRows::hide_variables_of(const Term& goal) {
  for (const Term& variable : goal.variables()) values_.try_emplace(variable.name());
}

void SqlRows::require_present(const Term& term, SqlValue value) {
  index_adding(filters, value.is_present());
  value.has_gaps = false;
  if (term.is_variable()) values_[term.name()] = std::move(value);
}

bool SqlRows::add_alternatives(const Term& goal, std::span<const Term> alternatives, bool are_exclusive) {
  if (counts_rows_ && !are_exclusive) return false;
  const auto conditions =
      transformed(alternatives, [&](const Term& one) { return condition_of(inner(one, false)); });
  filters.push_back(conditions.empty() ? "false" : fmt::format("({})", fmt::join(conditions, " or ")));
  hide_variables_of(goal);
  return true;
}

bool SqlRows::try_control(const Term& goal) {
  if (goal.is("\\+", 1) || goal.is("not", 1)) {
    filters.push_back(negated(condition_of(inner(goal[0], false))));
    return true;
  }
  if (goal.is("once", 1)) return add_alternatives(goal, goal.arguments(), true);
  if (goal.is(";", 2)) return add_alternatives(goal, goal.arguments(), is_optional_link(goal));
  const std::optional<std::vector<Term>> items = goal.arity() == 2 ? goal[1].as_list() : std::nullopt;
  if (items && has_name_among(goal, {"member", "memberchk"}))
    return add_alternatives(goal, transformed(*items, std::bind_front(unification, goal[0])),
                            goal.name() != "member");
  return goal.is("true", 0);
}

bool SqlRows::try_comparison(const Term& goal) {
  static const std::map<std::string, const char*> kSigns{{"<", "<"},   {">", ">"},   {"=<", "<="},
                                                         {">=", ">="}, {"=:=", "="}, {"=\\=", "<>"}};
  if (goal.is("number", 1)) {
    const std::optional<SqlValue> value = read(goal[0]);
    if (value && value->is_number()) require_present(goal[0], *value);
    if (value && !value->is_number()) filters.emplace_back("false");
    return value.has_value();
  }
  const auto sign = kSigns.find(goal.name());
  if (sign == kSigns.end() || goal.arity() != 2) return false;
  const std::optional<std::string> left = sql_arithmetic(goal[0], std::bind_front(&SqlRows::read, this));
  const std::optional<std::string> right = sql_arithmetic(goal[1], std::bind_front(&SqlRows::read, this));
  if (!left || !right) return false;
  // No comparison holds of a missing value.
  std::erase(filters, SqlValue{*left}.is_present());
  filters.push_back(fmt::format("{} {} {}", *left, sign->second, *right));
  return true;
}

bool SqlRows::unify(const Term& term, const SqlValue& value, std::vector<std::string>& conditions) {
  if (const std::optional<SqlValue> known = read(term)) {
    conditions.push_back(sql_equal(value, *known));
  } else if (!is_anonymous(term)) {
    values_.emplace(term.name(), value);
    inputs_of_[term.name()] = inputs;
    return term.is_variable();
  }
  return true;
}

bool SqlRows::try_unification(const Term& goal) {
  if (goal.is("is", 2)) {
    const std::optional<std::string> value = sql_arithmetic(goal[1], std::bind_front(&SqlRows::read, this));
    return value && unify(goal[0], {*value}, filters);
  }
  if (goal.arity() != 2 || !has_name_among(goal, {"=", "==", "\\=", "\\=="})) return false;
  const std::optional<SqlValue> left = read(goal[0]);
  const std::optional<SqlValue> right = read(goal[1]);
  if (goal.is("=", 2) && right) return unify(goal[0], *right, filters);
  if (goal.is("=", 2) && left) return unify(goal[1], *left, filters);
  if (!left || !right) return false;
  if (goal.is("==", 2)) {
    filters.push_back(sql_equal(*left, *right));
  } else if (goal[1].is("", 0)) {
    require_present(goal[0], *left);
  } else {
    filters.push_back(negated(sql_equal(*left, *right)));
  }
  return true;
}

bool SqlRows::add_result(const SqlRows& rows, const Term& operation, const std::optional<Term>& distinct,
                         const Term& result) {
  const bool is_count = operation.is("count", 0);
  if (!is_count && (operation.arity() != 1 || !has_name_among(operation, {"sum", "max", "min"}) || distinct))
    return false;
  SqlRows measured = rows;
  std::optional<std::string> of = "1";
  if (!is_count) of = sql_arithmetic(operation[0], std::bind_front(&SqlRows::read, &measured));
  if (distinct) {
    const std::optional<SqlValue> value = measured.read(*distinct);
    // SQL would not count a missing value.
    of = value && !value->has_gaps ? std::optional(value->text) : std::nullopt;
  }
  if (!of) return false;
  const std::string function = operation.name() + (distinct ? "(distinct " : "(");
  std::string text;
  if (is_inner_ || !tables.empty()) {
    text = fmt::format("(select {}{}){})", function, *of, rows.from_and_where());
    inputs.insert(measured.inputs.begin(), measured.inputs.end());
  } else {
    text = (*grouping_)(measured, function, *of);
    inputs.insert(text);
  }
  const bool starts_at_zero = is_count || operation.is("sum", 1);
  if (!starts_at_zero) filters.push_back(SqlValue{text}.is_present());
  return unify(result, {starts_at_zero ? fmt::format("coalesce({}, 0)", text) : text}, filters);
}

bool SqlRows::try_aggregate(const Term& goal) {
  if (!goal.is("aggregate_all", 3)) return false;
  const Term& operation = goal[0];
  const std::optional<Term> distinct = goal[1].is("distinct", 2) ? std::optional(goal[1][0]) : std::nullopt;
  const bool is_extreme = operation.is("max", 1) || operation.is("min", 1);
  const SqlRows rows = inner(distinct ? goal[1][1] : goal[1], !distinct && !is_extreme);
  if (!operation.is("r", 2) || !goal[2].is("r", 2)) return add_result(rows, operation, distinct, goal[2]);
  return add_result(rows, operation[0], distinct, goal[2][0]) &&
         add_result(rows, operation[1], distinct, goal[2][1]);
}

bool SqlRows::try_table(const Term& goal) {
  const Schema::Table* const table = goal.arity() > 0 ? target_->schema.find(goal.name()) : nullptr;
  if (table == nullptr || !table->has_names || table->columns.size() != goal.arity()) return false;
  if (absl::EqualsIgnoreCase(table->name, "examples"))
    throw Error("the query needs the name examples for the examples, and a table has it");
  const std::string row = fmt::format("t{}", ++table_count_);
  tables.push_back(fmt::format("{} {}", sql_name(table->name), row));
  for (std::size_t at = 0; const Term& argument : goal.arguments()) {
    if (!unify(argument, sql_column(row, table->columns[at++]), argument.is_variable() ? joins : filters))
      return false;
  }
  return true;
}

bool SqlRows::try_rule(const Term& goal) {
  const auto is_called = [&](const Tree::Definition& one) { return goal.is(one.name, one.arity); };
  const auto definition = std::ranges::find_if(target_->background, is_called);
  if (definition == target_->background.end()) return false;
  if (contains(open_rules_, indicator_of(goal)) || definition->tabling) refuse_goal(goal);
  const auto body_of = [&](const Term& clause) {
    const Term own = renamed_apart(clause, fmt::format("_Rule{}_", ++*unfolded_));
    const Term& head = own.is(":-", 2) ? own[0] : own;
    Substitution arguments;
    std::vector<Term> goals;
    for (std::size_t at = 0; const Term& parameter : head.arguments()) {
      const Term& argument = goal[at++];
      if (is_anonymous(argument)) continue;
      const bool is_new = parameter.is_variable() && arguments.find(parameter.name()) == nullptr;
      is_new ? arguments.bind(parameter.name(), argument) : goals.push_back(unification(argument, parameter));
    }
    if (own.is(":-", 2)) goals.push_back(own[1]);
    return arguments.apply(Term::conjunction(goals));
  };
  const std::vector<Term> bodies = transformed(definition->clauses, body_of);
  open_rules_.push_back(indicator_of(goal));
  if (bodies.size() == 1) add(bodies.front());
  if (bodies.size() != 1 && !add_alternatives(goal, bodies, false)) refuse_goal(goal);
  open_rules_.pop_back();
  return true;
}

}  // namespace hotpack::learn
