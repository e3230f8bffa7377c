#include "runtime/read/tables/date_columns.hpp"

#include <set>

#include "runtime/base/values/dates.hpp"
#include "runtime/read/tables/spellings.hpp"

namespace hotpack::runtime {
namespace {

// Some databases write this for a date that they lack.
bool is_missing_date(const Value& value) {
  return is_missing(value.text()) || value.text().starts_with("0000-00-00");
}

// The first few values tell, so that other columns cost next to nothing.
bool seems_to_hold_dates(const Column& column) {
  constexpr std::size_t kValuesAsked = 100;
  std::size_t asked = 0;
  std::size_t dates = 0;
  for (const Value& value : column.values) {
    if (is_missing_date(value)) continue;
    dates += read_date(value.text()).has_form ? 1 : 0;
    if (++asked == kValuesAsked) break;
  }
  return dates > 0 && 2 * dates >= asked;
}

// Then a word among the dates is a category as they are, and no slip.
bool has_few_values(const Column& column) {
  constexpr std::size_t kFewValues = 20;
  std::set<std::string_view> texts;
  for (const Value& value : column.values) {
    if (texts.insert(value.text()); texts.size() > kFewValues) return false;
  }
  return 3 * texts.size() <= column.rows.size();
}

}  // namespace

bool read_dates(Column& column) {
  if (!seems_to_hold_dates(column)) return false;
  const auto refuse = [&](std::uint32_t at, const char* fault) {
    column.date_fault = fault;
    column.date_fault_at = at;
    return true;
  };
  bool is_day_first = false;
  bool is_month_first = false;
  std::optional<std::uint32_t> ambiguous;
  std::vector<double> seconds(column.values.size());
  for (std::uint32_t at = 0; at < column.values.size(); ++at) {
    if (is_missing_date(column.values[at])) continue;
    const DateReadings date = read_date(column.values[at].text());
    if (!date.has_form && has_few_values(column)) return false;
    if (!date.day_first && !date.month_first) return refuse(at, "is not a whole date, as the others are");
    is_day_first |= !date.month_first;
    is_month_first |= !date.day_first;
    if (is_day_first && is_month_first)
      return refuse(at, "has its day and month in another order than those above");
    if (!date.only() && !ambiguous) ambiguous = at;
    seconds[at] = date.only().value_or(0);
  }
  if (ambiguous && !is_day_first && !is_month_first)
    return refuse(*ambiguous, "may start with its day or with its month");
  for (std::uint32_t at = 0; at < column.values.size(); ++at) {
    Value& value = column.values[at];
    const DateReadings date = ambiguous ? read_date(value.text()) : DateReadings();
    value.set_seconds((is_day_first ? date.day_first : date.month_first).value_or(seconds[at]));
    if (is_missing_date(value)) value.kind = Value::Kind::Missing;
  }
  return column.holds_dates = true;
}

}  // namespace hotpack::runtime
