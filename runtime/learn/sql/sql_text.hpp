// Names, constants and arithmetic as standard SQL.
#pragma once

#include "runtime/learn/hypothesis/terms.hpp"

namespace hotpack::learn {

// What a variable stands for. Dates are seconds since 1970, as in facts.
struct SqlValue {
  std::string text;
  Schema::Type type = Schema::Type::Number;
  bool has_gaps = false;

  // Text is missing if it is empty, too.
  std::string is_missing() const;
  std::string is_present() const;
  bool is_number() const { return type != Schema::Type::Atom && type != Schema::Type::Boolean; }
};

// Both throw Error for text with a null character.
std::string sql_name(std::string_view name);
// Empty unless it is a finite number, an atom or a string.
std::optional<SqlValue> sql_constant(const Term& constant);
// `row` is the name that its table has in the query.
SqlValue sql_column(std::string_view row, const Schema::Column& column);
// As Prolog has it: a missing value equals another, and text equals no number.
std::string sql_equal(const SqlValue& one, const SqlValue& other);

// Empty if SQL lacks one of its functions, or `value_of` has nothing for one of its variables.
std::optional<std::string> sql_arithmetic(
    const Term& expression, const std::function<std::optional<SqlValue>(const Term&)>& value_of);

// `true` if there are none.
std::string sql_and(std::span<const std::string> conditions);

}  // namespace hotpack::learn
