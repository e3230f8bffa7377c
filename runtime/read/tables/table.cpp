#include "runtime/read/tables/table.hpp"

#include <fmt/core.h>

#include <bit>
#include <charconv>
#include <cmath>
#include <set>

#include "runtime/read/tables/names.hpp"
#include "wam/term/atoms.hpp"
#include "wam/text/unicode.hpp"

namespace hotpack::runtime {
namespace {

constexpr std::size_t kShortText = sizeof(std::uint64_t);

// With its kind and size, these bits are all of a number or a short text, and only the hash of a long one.
std::uint64_t bits_of(const Value& value) {
  const std::string_view text = value.text();
  if (text.empty()) return static_cast<std::uint64_t>(value.whole);
  return text.size() > kShortText ? wam::NameTraits()(text) : wam::NameTraits::ending_of(text);
}

std::uint32_t shape_of(const Value& value) {
  return (value.size << 3U) | static_cast<std::uint32_t>(value.kind);
}

}  // namespace

double Value::number() const {
  if (kind != Kind::BigInteger) return kind == Kind::Float ? real : static_cast<double>(whole);
  double value = HUGE_VAL;
  std::from_chars(letters, letters + size, value);
  return value;
}

void Value::set_seconds(double value) {
  constexpr double kExact = 0x1p53;
  value == std::floor(value) && std::abs(value) < kExact ? set_integer(static_cast<std::int64_t>(value))
                                                         : set_float(value);
}

std::vector<std::uint32_t> Column::counts() const {
  std::vector<std::uint32_t> counts(values.size());
  for (const std::uint32_t value : rows) ++counts[value];
  return counts;
}

void Column::spell(Value& value, std::string_view text) const {
  char* const letters =
      reinterpret_cast<char*>(texts->allocate((text.size() + sizeof(gc::Cell) - 1) / sizeof(gc::Cell)));
  std::ranges::copy(text, letters);
  value.letters = letters;
  value.size = static_cast<std::uint32_t>(text.size());
}

const Column* Table::find(std::string_view column) const {
  auto found = std::ranges::find(columns, column, &Column::name);
  if (found == columns.end())
    found = std::ranges::find(columns, plain_name(column),
                              [](const Column& each) { return plain_name(each.name); });
  return found != columns.end() ? &*found : nullptr;
}

void Table::settle_names() {
  std::set<std::string> taken;
  for (std::size_t number = 1; Column & column : columns) {
    if (!has_names()) column.name = std::to_string(number);
    if (column.name.empty()) column.name = fmt::format("Unnamed: {}", number - 1);
    column.name = composed(column.name);
    while (!taken.insert(column.name).second) column.name += fmt::format(" ({})", number);
    ++number;
  }
}

void Table::erase_rows(const std::function<bool(std::size_t row)>& is_erased) {
  std::vector<std::size_t> kept;
  for (std::size_t row = 0; row < row_count(); ++row) {
    if (!is_erased(row)) kept.push_back(row);
  }
  const auto keep = [&](std::vector<std::uint32_t>& by_row) {
    for (std::size_t row = 0; row < kept.size() && !by_row.empty(); ++row) by_row[row] = by_row[kept[row]];
    by_row.resize(std::min(by_row.size(), kept.size()));
  };
  keep(lines);
  for (Column& column : columns) {
    keep(column.rows);
    std::vector<std::uint32_t> places = column.counts();
    std::uint32_t used = 0;
    for (std::size_t value = 0; value < places.size(); ++value) {
      if (std::exchange(places[value], used) > 0) column.values[used++] = column.values[value];
    }
    column.values.resize(used);
    for (std::uint32_t& value : column.rows) value = places[value];
  }
}

void Table::append(std::span<const Column* const> theirs) {
  for (std::size_t at = 0; at < columns.size(); ++at) {
    Column& ours = columns[at];
    const auto before = static_cast<std::uint32_t>(ours.values.size());
    for (const std::uint32_t value : theirs[at]->rows) ours.rows.push_back(before + value);
    ours.values.insert(ours.values.end(), theirs[at]->values.begin(), theirs[at]->values.end());
    ours.holds_dates |= theirs[at]->holds_dates;
    ours.origin = std::max(ours.origin, theirs[at]->origin);
  }
}

wam::Place Table::place_of(const Column& column, std::uint32_t value) const {
  return place_of_row(static_cast<std::size_t>(std::ranges::find(column.rows, value) - column.rows.begin()));
}

std::string Table::describe(const Column& column) const {
  return fmt::format("column {} of table {}", column.name, name);
}

std::string Table::column_names() const {
  std::string names;
  for (const Column& column : columns) names += (names.empty() ? "" : ", ") + column.name;
  return names;
}

void check_width(const Table& table, std::size_t columns) {
  if (columns > kMaxColumns)
    throw wam::SourceError({table.file, {}},
                           fmt::format("table {} has {} columns, and a table may have at most {}", table.name,
                                       columns, kMaxColumns));
}

void warn_of_left_out(const Table& table, const Column& column, const Warn& warn) {
  warn(wam::Place{table.file, {}}.describe(
      fmt::format("warning: {} is nested or holds blobs, and is left out", table.describe(column))));
}

ColumnBuilder::Recent& ColumnBuilder::slot_for(std::uint64_t bits) {
  constexpr std::uint64_t kOdd = 0x9E3779B97F4A7C15;
  constexpr unsigned kHalf = 32;
  return recent_[(((bits ^ (bits >> (kHalf - 1))) * kOdd) >> kHalf) & (recent_.size() - 1)];
}

void ColumnBuilder::add(const Value& value) {
  const std::uint64_t bits = bits_of(value);
  const Recent& known = slot_for(bits);
  const bool is_known = known.bits == bits && known.shape == shape_of(value) &&
                        (value.size <= kShortText || column_.values[known.place].text() == value.text());
  column_.rows.push_back(is_known ? known.place : add_new(value, bits));
}

std::uint32_t ColumnBuilder::add_new(Value value, std::uint64_t bits) {
  constexpr std::size_t kMostRecent = std::size_t{1} << 16;
  if (value.size > 0 && !wam::is_utf8(value.text())) refuse("is not UTF-8 text");
  if (value.size > 0) column_.spell(value, value.text());
  const auto place = static_cast<std::uint32_t>(column_.values.size());
  column_.values.push_back(value);
  if (4 * std::size_t{place} > recent_.size() && recent_.size() < kMostRecent) {
    for (const Recent& known : std::exchange(recent_, std::vector<Recent>(4 * recent_.size()))) {
      if (known.shape != Recent().shape) slot_for(known.bits) = known;
    }
  }
  slot_for(bits) = {bits, shape_of(value), place};
  return place;
}

void ColumnBuilder::refuse(std::string_view fault) const {
  const std::size_t row = column_.rows.size();
  throw wam::SourceError(table_->place_of_row(row),
                         fmt::format("row {} in {} {}", row + 1, table_->describe(column_), fault));
}

void ColumnBuilder::add_float(double value) {
  std::isnan(value) ? add_missing() : add({.kind = Value::Kind::Float, .real = value});
}

void ColumnBuilder::add_seconds(double value) {
  Value seconds;
  if (!std::isnan(value)) seconds.set_seconds(value);
  add(seconds);
}

void ColumnBuilder::add_text(std::string_view text, Value::Kind kind) {
  if (text.size() > kMaxCellBytes)
    refuse(fmt::format("is longer than a cell may be, {} MB", kMaxCellBytes >> 20));
  text.empty() ? add_missing() : add(Value::of_text(text, kind));
}

void ColumnBuilder::add_term(const Term& term) {
  if (term.kind() == Term::Kind::Atom && !term.is("[]", 0)) return add_text(term.name());
  if (const std::optional<std::int64_t> whole = term.as_integer()) return add_integer(*whole);
  if (term.kind() == Term::Kind::Integer) return add_text(term.digits(), Value::Kind::BigInteger);
  if (const std::optional<double> real = term.as_double()) return add_float(*real);
  if (!term.is_ground()) refuse("holds a variable");
  add({.kind = Value::Kind::Term, .whole = std::ssize(column_.terms)});
  column_.terms.push_back(term);
}

}  // namespace hotpack::runtime
