#include "runtime/read/facts/row_maker.hpp"

#include <fmt/core.h>

#include "runtime/base/values/dates.hpp"
#include "runtime/base/values/stored_terms.hpp"
#include "runtime/read/facts/label_columns.hpp"
#include "runtime/read/schema/attributes.hpp"
#include "runtime/read/schema/times.hpp"
#include "runtime/read/tables/spellings.hpp"
#include "wam/term/number.hpp"

namespace hotpack::runtime {
namespace {

gc::Cell interned(const Term& term, wam::Database& database) {
  wam::Arena arena;
  std::vector<std::string> none;
  return database.ground_terms().intern(to_stored(term, arena, database.atoms(), none).root);
}

wam::Number as_number(const Value& value) {
  if (value.kind == Value::Kind::BigInteger) return wam::BigInt(std::string(value.text()), 10);
  return value.kind == Value::Kind::Float ? wam::Number(value.real) : wam::Number(value.whole);
}

// A column of identifiers has left its numbers as text.
std::optional<wam::Number> number_for(const Value& value, const RowPlan::Argument& argument) {
  using Type = Schema::Type;
  const Type type = argument.type;
  if (const std::optional<std::int64_t> whole = type == Type::Integer ? whole_number_in(value) : std::nullopt)
    return *whole;
  if (value.is_number()) return type == Type::Float ? value.number() : as_number(value);
  if (type == Type::Date) {
    Value seconds;
    if (const std::optional<double> date = read_date(value.text()).only()) seconds.set_seconds(*date);
    return seconds.is_number() ? std::optional(as_number(seconds)) : std::nullopt;
  }
  if (const Label truth = type == Type::Integer && !argument.is_key ? truth_in(value.text()) : Label::None;
      truth != Label::None)
    return std::int64_t{truth == Label::Positive ? 1 : 0};
  const std::optional<std::int64_t> whole = whole_number_in(value);
  return whole ? std::optional(type == Type::Float ? wam::Number(static_cast<double>(*whole))
                                                   : wam::Number(*whole))
               : std::nullopt;
}

std::string text_for(const Value& value, const Column& column, const RowPlan::Argument& argument) {
  const bool was_number =
      value.is_number() && column.origin != Column::Origin::TypedText && !column.holds_dates;
  if (const std::optional<std::int64_t> whole =
          argument.is_key || was_number ? whole_number_in(value) : std::nullopt)
    return std::to_string(*whole);
  return value.size > 0 ? std::string(value.text()) : wam::to_text(as_number(value));
}

std::vector<std::size_t> places_without(const Table& table, std::optional<std::size_t> label) {
  std::vector<std::size_t> places;
  for (std::size_t place = 0; place < table.columns.size(); ++place) {
    if (place != label) places.push_back(place);
  }
  return places;
}

RowPlan::Argument argument_for(std::optional<std::size_t> place, const Schema::Column& described) {
  return {.column = place,
          .type = described.type,
          .is_key = described.is_followed(),
          .is_time = described.role == Schema::Role::Time,
          .truth = described.truth};
}

std::optional<std::size_t> place_named(const Table& table, const std::string& name,
                                       std::optional<std::size_t> label) {
  const Column* const column = table.find(name);
  const auto place =
      column != nullptr ? std::optional<std::size_t>(column - table.columns.data()) : std::nullopt;
  return place != label ? place : std::nullopt;
}

std::string spelled_as_learnt(const std::string& text, const RowPlan::Argument& argument) {
  const bool is_boolean = argument.type == Schema::Type::Boolean;
  const Label truth = is_boolean || argument.truth ? truth_in(text) : Label::None;
  if (truth == Label::None) return text;
  const Schema::TruthWords words = argument.truth.value_or(Schema::TruthWords{"true", "false"});
  const std::string& word = truth == Label::Positive ? words.of_true : words.of_false;
  return word.empty() ? text : word;
}

bool says_yes_or_no(const Value& value) {
  return (value.is_number() ? sign_in(value) : truth_in(value.text())) != Label::None;
}

[[noreturn]] void refuse_value(const Table& table, const Column& column, std::string_view wanted,
                               const Value& value) {
  throw wam::SourceError(table.place_of(column, static_cast<std::uint32_t>(&value - column.values.data())),
                         fmt::format("{} should hold {}, and has '{}'", table.describe(column), wanted,
                                     text_for(value, column, {})));
}

// A new value of a category is no fault. But if all are of another kind, its tests would all fail in silence.
void require_matchable(const Table& table, const Column& column, const Schema::Column& described) {
  const bool wants_truth = described.truth || described.type == Schema::Type::Boolean;
  if (!wants_truth && described.type != Schema::Type::Integer) return;
  const auto fits = [&](const Value& value) {
    return says_yes_or_no(value) || (!wants_truth && whole_number_in(value).has_value());
  };
  const auto first = std::ranges::find_if_not(column.values, is_gap);
  if (first != column.values.end() && std::ranges::none_of(column.values, fits))
    refuse_value(table, column, wants_truth ? "yes and no, or 1 and 0" : "whole numbers", *first);
}

// Tests that compare numbers would all fail on it, in silence.
void require_comparable(const Table& table, const Column& column, const Schema::Column& described) {
  const bool is_compared = described.role == Schema::Role::Time || described.role == Schema::Role::Quantity;
  if (!is_compared || described.type == Schema::Type::Atom || described.type == Schema::Type::Term) return;
  const bool wants_dates = described.type == Schema::Type::Date;
  if (wants_dates) require_readable_dates(table, column);
  const Profile profile(column);
  const auto is_truth = [](const Value& value) { return is_gap(value) || says_yes_or_no(value); };
  if (described.type == Schema::Type::Integer && std::ranges::all_of(column.values, is_truth)) return;
  const std::size_t words = profile.words;
  const bool is_other_unit =
      !column.holds_dates && profile.numbers() > 0 && !could_be_seconds(profile.least, profile.most);
  if (wants_dates ? words == 0 && !is_other_unit
                  : !column.holds_dates && words <= profile.numbers() + profile.digit_words)
    return;
  const auto first = std::ranges::find_if(column.values, [&](const Value& value) {
    return !is_gap(value) && (words == 0 || !value.is_number());
  });
  refuse_value(table, column, wants_dates ? "dates, such as 2024-01-31" : "numbers", *first);
}

}  // namespace

bool has_same_columns(const Table& table, const Schema::Table& described, std::optional<std::size_t> label) {
  return table.has_names() && described.has_names &&
         places_without(table, label).size() == described.columns.size() &&
         std::ranges::all_of(described.columns, [&](const Schema::Column& column) {
           return place_named(table, column.name, label).has_value();
         });
}

RowPlan plan_as_read(const Table& table, std::optional<std::size_t> label, bool is_applied) {
  RowPlan plan{table.name, {}, is_applied};
  for (const std::size_t place : places_without(table, label))
    plan.arguments.push_back(
        {place, type_as_read(table.columns[place], Profile(table.columns[place]), is_applied)});
  return plan;
}

RowPlan plan_by_own_schema(const Table& table, std::optional<std::size_t> label,
                           const Schema::Table& described, bool is_applied) {
  const std::vector<std::size_t> places = places_without(table, label);
  if (places.size() != described.columns.size()) return plan_as_read(table, label, is_applied);
  const bool is_by_name = has_same_columns(table, described, label);
  RowPlan plan{table.name, {}, is_applied};
  for (const Schema::Column& column : described.columns)
    plan.arguments.push_back(argument_for(
        is_by_name ? place_named(table, column.name, label) : places[plan.arguments.size()], column));
  return plan;
}

RowPlan plan_by_name(const Table& table, std::optional<std::size_t> label, const Schema::Table& described,
                     bool is_applied) {
  const std::vector<std::size_t> places = places_without(table, label);
  // One column cannot be mistaken for another.
  const bool is_by_name =
      table.has_names() && described.has_names && (places.size() != 1 || described.columns.size() != 1);
  if (!is_by_name && places.size() != described.columns.size())
    throw wam::SourceError({table.file, {}},
                           fmt::format("table {} should have {} columns, and has {}", table.name,
                                       described.columns.size(), places.size()));
  RowPlan plan{described.name, {}, is_applied};
  for (const Schema::Column& column : described.columns) {
    const std::optional<std::size_t> place =
        is_by_name ? place_named(table, column.name, label) : places[plan.arguments.size()];
    if (!place && column.is_needed)
      throw wam::SourceError({table.file, {}},
                             fmt::format("table {} lacks the column {}, which the model needs; it has {}",
                                         table.name, column.name, table.column_names()));
    if (place && column.is_needed)
      (column.role == Schema::Role::Category ? require_matchable : require_comparable)(
          table, table.columns[*place], column);
    RowPlan::Argument& argument = plan.arguments.emplace_back(argument_for(place, column));
    argument.hides_gaps = is_applied && place && column.role == Schema::Role::Key && !column.has_gaps &&
                          std::ranges::any_of(table.columns[*place].values, is_gap);
  }
  return plan;
}

gc::Cell converted(const Value& value, const Column& column, const RowPlan::Argument& argument,
                   bool is_applied, wam::Database& database) {
  using Type = Schema::Type;
  const auto atom = [&](std::string_view text) { return database.atoms().intern(text); };
  wam::Arena arena;
  if (value.kind == Value::Kind::Term)
    return interned(column.terms[static_cast<std::size_t>(value.whole)], database);
  const bool keeps_words = argument.type == Type::Atom || (argument.type == Type::Term && !argument.is_key);
  if (keeps_words ? value.kind == Value::Kind::Missing : is_gap(value)) {
    // Among categories, a word such as none or unknown is one of them.
    const bool is_kept = !is_applied || (argument.type == Type::Atom && !argument.is_key);
    return atom(argument.hides_gaps ? Schema::kNoKey : is_kept ? value.text() : "");
  }
  if (argument.type == Type::Atom || argument.type == Type::Boolean)
    return atom(spelled_as_learnt(text_for(value, column, argument), argument));
  const bool stays_text =
      argument.type == Type::Term && (!value.is_number() || column.origin == Column::Origin::TypedText);
  const std::optional<wam::Number> number = stays_text ? std::nullopt : number_for(value, argument);
  return number ? database.ground_terms().intern(wam::make_number(arena, *number)) : atom(value.text());
}

RowMaker::RowMaker(const Table& table, const RowPlan& plan, wam::Database& database)
    : term_(plan.arguments.size() + 1) {
  require_utf8(plan.name);
  term_.front() = gc::Cell::functor(database.atoms().intern(plan.name), plan.arguments.size());
  for (const RowPlan::Argument& argument : plan.arguments) {
    if (!argument.column) {
      arguments_.push_back({nullptr, {database.atoms().intern("")}});
      continue;
    }
    const Column& column = table.columns[*argument.column];
    std::vector<gc::Cell>& cells = arguments_.emplace_back(Argument{column.rows.data(), {}}).cells;
    cells.reserve(column.values.size());
    // A stand-in for a key would join rows, and one for a time would show them to every example.
    const bool is_filled = table.missing && !argument.is_key && !argument.is_time && !column.holds_dates;
    for (const Value& value : column.values)
      cells.push_back(is_filled && value.kind == Value::Kind::Missing
                          ? interned(table.missing.value_or(Term()), database)
                          : converted(value, column, argument, plan.is_applied, database));
  }
}

}  // namespace hotpack::runtime
