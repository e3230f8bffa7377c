#include "runtime/learn/sql/sql_text.hpp"

#include <cmath>

namespace hotpack::learn {
namespace {

using Type = Schema::Type;

constexpr std::string_view kEmptyText = "''";

std::string between_quotes(std::string_view text, char quote) {
  if (contains(text, '\0'))
    throw_error("SQL cannot hold the null character in {}", Term::atom(std::string(text)).text());
  std::string made(1, quote);
  for (const char letter : text) made.append(letter == quote ? 2 : 1, letter);
  return made + quote;
}

}  // namespace

std::string SqlValue::is_missing() const {
  return type == Type::Atom ? fmt::format("coalesce(cast({} as varchar), '') = ''", text) : text + " is null";
}

std::string SqlValue::is_present() const {
  return type == Type::Atom ? fmt::format("cast({} as varchar) <> ''", text) : text + " is not null";
}

std::string sql_name(std::string_view name) { return between_quotes(name, '"'); }

std::optional<SqlValue> sql_constant(const Term& constant) {
  if (constant.kind() == Term::Kind::Atom || constant.is_string())
    return SqlValue{between_quotes(constant.name(), '\''), Type::Atom};
  const double number = constant.as_double().value_or(NAN);
  if (!std::isfinite(number)) return std::nullopt;
  // Without an exponent it would be a decimal. Two minus signs would begin a comment.
  std::string text = constant.text();
  if (constant.kind() == Term::Kind::Float && !contains(text, 'e')) text += "e0";
  return SqlValue{text.starts_with('-') ? '(' + text + ')' : text};
}

SqlValue sql_column(std::string_view row, const Schema::Column& column) {
  const std::string text = fmt::format("{}.{}", row, sql_name(column.name));
  return {column.type == Type::Date ? fmt::format("extract(epoch from {})", text) : text, column.type,
          column.has_gaps};
}

std::string sql_equal(const SqlValue& one, const SqlValue& other) {
  if (other.text == kEmptyText) return one.is_missing();
  if (one.text == kEmptyText) return other.is_missing();
  if (one.is_number() != other.is_number() && one.type != Type::Term && other.type != Type::Term)
    return "false";
  // Another system may have read keys as numbers in one table, and as text in another.
  const auto comparable = [&](const SqlValue& value) {
    const bool are_both_columns = !one.text.starts_with('\'') && !other.text.starts_with('\'');
    return value.type == Type::Atom && are_both_columns ? fmt::format("cast({} as varchar)", value.text)
                                                        : value.text;
  };
  return fmt::format("{} {} {}", comparable(one),
                     one.has_gaps && other.has_gaps ? "is not distinct from" : "=", comparable(other));
}

std::optional<std::string> sql_arithmetic(
    const Term& expression, const std::function<std::optional<SqlValue>(const Term&)>& value_of) {
  // Columns of narrow integers would overflow, and some systems would divide them to a whole number.
  static const std::map<std::string, const char*> kForms{
      {"+/2", "(cast({} as double precision) + {})"},
      {"-/2", "({} - {})"},
      {"*/2", "(cast({} as double precision) * {})"},
      {"//2", "(cast({} as double precision) / nullif({}, 0))"},
      {"-/1", "(0 - {})"},
      {"abs/1", "abs({})"},
      {"float/1", "cast({} as double precision)"},
      {"floor/1", "floor({})"},
      {"ceiling/1", "ceil({})"},
      {"min/2", "(case when {0} <= {1} then {0} when {1} < {0} then {1} end)"},
      {"max/2", "(case when {0} >= {1} then {0} when {1} > {0} then {1} end)"}};
  if (expression.arity() == 0) {
    const std::optional<SqlValue> value = value_of(expression);
    return value && value->is_number() ? std::optional(value->text) : std::nullopt;
  }
  const auto form = kForms.find(fmt::format("{}/{}", expression.name(), expression.arity()));
  if (form == kForms.end()) return std::nullopt;
  const std::optional<std::string> first = sql_arithmetic(expression[0], value_of);
  const std::optional<std::string> second =
      expression.arity() == 2 ? sql_arithmetic(expression[1], value_of) : first;
  return first && second ? std::optional(fmt::format(fmt::runtime(form->second), *first, *second))
                         : std::nullopt;
}

std::string sql_and(std::span<const std::string> conditions) {
  return conditions.empty() ? "true" : fmt::to_string(fmt::join(conditions, " and "));
}

}  // namespace hotpack::learn
