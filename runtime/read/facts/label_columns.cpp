#include "runtime/read/facts/label_columns.hpp"

#include <fmt/core.h>

#include <set>

#include "runtime/read/schema/profile.hpp"
#include "runtime/read/tables/names.hpp"
#include "runtime/read/tables/spellings.hpp"

namespace hotpack::runtime {
namespace {

// In rows.
struct SignTally {
  std::size_t words = 0;
  std::size_t numbers = 0;
  std::size_t others = 0;
  std::uint32_t first_other = 0;

  explicit SignTally(const Column& column) {
    for (std::uint32_t at = 0; const std::uint32_t rows : column.counts()) {
      const Value& value = column.values[at++];
      if (sign_in(value) == Label::None && others == 0) first_other = at - 1;
      (sign_in(value) == Label::None ? others : value.is_number() ? numbers : words) += rows;
    }
  }

  bool is_all_words() const { return others + numbers == 0; }
};

template <typename Holds>
std::optional<std::size_t> earlier_column(const Table& examples, Holds holds) {
  const auto found = std::find_if(examples.columns.begin(), examples.columns.end() - 1, holds);
  return found != examples.columns.end() - 1 ? std::optional<std::size_t>(found - examples.columns.begin())
                                             : std::nullopt;
}

std::size_t guessed(const Table& examples, std::size_t place, const Warn& warn) {
  warn(examples.place_of_row(0).describe(
      fmt::format("warning: column {} is read as the labels of the examples", examples.columns[place].name)));
  return place;
}

// Labels differ in every row only if they measure something.
bool is_like_a_key(const Table& examples, const Column& column, std::span<const Table* const> tables) {
  const Profile profile(column);
  const auto has_it = [&](const Table* table) {
    return table->file != examples.file && table->has_names() && table->find(column.name) != nullptr;
  };
  return profile.can_identify() && ((profile.is_text() && profile.is_nearly_unique()) ||
                                    (examples.has_names() && (is_name_of_identifier(column.name) ||
                                                              std::ranges::any_of(tables, has_it))));
}

}  // namespace

Label sign_in(const Value& value) {
  const std::optional<std::int64_t> whole = value.is_number() ? whole_number_in(value) : std::nullopt;
  return label_in(whole ? std::to_string(*whole) : value.text());
}

bool holds_signs(std::span<const Column* const> columns) {
  std::set<double> numbers;
  for (const Column* const column : columns) {
    for (const Value& value : column->values) {
      if (sign_in(value) == Label::None && value.kind != Value::Kind::Missing) return false;
      if (value.is_number()) numbers.insert(value.number());
    }
  }
  return numbers.size() <= 2 && !(numbers.contains(0) && numbers.contains(-1));
}

std::optional<std::size_t> column_of_signs(const Table& examples, const Warn& warn) {
  if (examples.columns.size() < 2) return std::nullopt;
  const std::size_t place = examples.columns.size() - 1;
  const SignTally last(examples.columns.back());
  if (last.others == 0)
    return last.numbers > 0 && !examples.has_names() ? guessed(examples, place, warn) : place;
  if (const auto other =
          earlier_column(examples, [](const Column& column) { return SignTally(column).is_all_words(); }))
    return guessed(examples, *other, warn);
  // A slip must not turn all the labels into arguments, which no query's head would match.
  constexpr std::size_t kRowsPerSlip = 20;
  if (last.words > last.others && last.others <= std::max<std::size_t>(last.words / kRowsPerSlip, 1)) {
    warn(examples.place_of(examples.columns.back(), last.first_other)
             .describe("warning: this row does not end in a label, so its example has none"));
    return place;
  }
  if (last.words + last.numbers >= last.others)
    warn(examples.place_of(examples.columns.back(), last.first_other)
             .describe(
                 "warning: this row does not end in a label, so the last column is read as an argument"));
  return std::nullopt;
}

std::optional<std::size_t> column_to_learn(const Table& examples, std::span<const Table* const> tables,
                                           const Warn& warn) {
  if (examples.columns.size() < 2) return std::nullopt;
  const Column& last = examples.columns.back();
  const SignTally signs(last);
  const auto is_named_as_file = [&](const Column& column) {
    return plain_name(column.name) == plain_name(examples.name);
  };
  if (signs.words >= signs.others && signs.others > 0 && !is_gap(last.values[signs.first_other]))
    warn(examples.place_of(last, signs.first_other)
             .describe(fmt::format("warning: '{}' is read as a class of its own",
                                   last.values[signs.first_other].text())));
  if (signs.others == 0) return column_of_signs(examples, warn);
  const auto is_key = [&](const Column& column) { return is_like_a_key(examples, column, tables); };
  std::optional<std::size_t> other = earlier_column(
      examples, [&](const Column& column) { return is_named_as_file(column) && !is_key(column); });
  if (!other)
    other = earlier_column(examples, [](const Column& column) { return SignTally(column).is_all_words(); });
  const Profile profile(last);
  const bool is_only_key = is_key(last) && !earlier_column(examples, is_key) && !is_named_as_file(last);
  if (profile.has_dates() || profile.distinct() <= 1 || is_only_key) {
    if (!other)
      other = earlier_column(examples, [](const Column& column) { return SignTally(column).others == 0; });
    if (other) return guessed(examples, *other, warn);
    if (profile.has_dates())
      throw wam::SourceError(
          {examples.file, {}},
          fmt::format("the last column, {}, holds dates and so no labels; name those with --target",
                      last.name));
  }
  if (other && is_named_as_file(examples.columns[*other]) && !is_named_as_file(last))
    throw wam::SourceError({examples.file, {}},
                           fmt::format("the labels may be column {}, which has the examples' name, or the "
                                       "last, {}; choose with --target",
                                       examples.columns[*other].name, last.name));
  return examples.columns.size() - 1;
}

}  // namespace hotpack::runtime
