#include "runtime/read/schema/times.hpp"

#include <fmt/format.h>

#include "runtime/base/values/schema_toml.hpp"
#include "runtime/read/schema/hidden_times.hpp"
#include "runtime/read/tables/names.hpp"

namespace hotpack::runtime {
namespace {

template <typename Holds>
std::vector<DraftColumn*> columns_where(const DraftTable& table, Holds holds) {
  std::vector<DraftColumn*> columns = table.by_name;
  std::erase_if(columns, [&](const DraftColumn* column) { return !holds(*column); });
  return columns;
}

std::vector<DraftColumn*> open_dates_of(const DraftTable& table) {
  return columns_where(table,
                       [](const DraftColumn& column) { return !column.role && column.profile.has_dates(); });
}

// Dates that have another role, and what is named as dates but is written in no known way.
std::vector<DraftColumn*> doubtful_dates_of(const DraftTable& table) {
  return columns_where(table, [](const DraftColumn& column) {
    return column.profile.has_dates() ||
           (!column.role && column.profile.filled() > 0 && is_name_of_dates(column.source->name));
  });
}

std::string names_of(const std::vector<DraftColumn*>& columns) {
  std::vector<std::string_view> names;
  names.reserve(columns.size());
  for (const DraftColumn* const column : columns) names.push_back(column->source->name);
  return fmt::format("{}", fmt::join(names, " and "));
}

bool holds_only_numbers(const DraftColumn& column) {
  return column.profile.numbers() > 0 && column.profile.words + column.profile.terms == 0;
}

// The columns of the examples that may be times among the dates of some table.
std::vector<DraftColumn*> hidden_moments(Draft& draft) {
  const std::vector<DraftColumn*> others = draft.data_columns();
  return columns_where(*draft.examples, [&](const DraftColumn& column) {
    return std::ranges::any_of(others, [&](const DraftColumn* dates) {
      return dates->source->holds_dates && hidden_times_in(column, dates->profile) == HiddenTimes::Likely;
    });
  });
}

class TimeFinder {
 public:
  TimeFinder(Draft& draft, bool is_strict)
      : draft_(draft),
        moment_(draft.examples != nullptr ? draft.examples->with_role(Schema::Role::Time) : nullptr) {
    if (is_strict && moment_ != nullptr) at_risk_ = draft.reached();
  }

  void find(const DraftTable& table) const {
    if (!table.has_declared_time) derive(table);
    if (std::ranges::count(at_risk_, &table) == 0) return;
    if (const DraftColumn* const time = table.with_role(Schema::Role::Time)) {
      if (!table.has_declared_time) check_for_times_of_day(*time);
      return check_units(*time);
    }
    if (table.has_declared_time) return;
    if (const std::vector<DraftColumn*> dates = open_dates_of(table); dates.size() > 1)
      ask_for_time(*dates.front(),
                   fmt::format("table {} has several columns of dates, {}", table.name(), names_of(dates)));
    for (const DraftColumn* const column : doubtful_dates_of(table))
      ask_for_time(*column,
                   table.source->describe(*column->source) + " may be its time, but is not read as such");
    if (!moment_->profile.has_dates()) return;
    for (const DraftColumn* const column : table.by_name) check_for_hidden_times(*column);
  }

  // Numbers cannot tell by themselves that they are times.
  void require_some_time() const {
    const auto is_settled = [](const DraftTable* table) {
      return !table->is_examples() &&
             (table->has_declared_time || table->with_role(Schema::Role::Time) != nullptr);
    };
    if (at_risk_.size() < 2 || moment_->profile.has_dates() || std::ranges::any_of(at_risk_, is_settled))
      return;
    for (const DraftTable* const table : at_risk_) {
      for (const DraftColumn* const column : table->by_name) {
        if (!table->is_examples() && !column->role && holds_only_numbers(*column) &&
            column->profile.most > moment_->profile.least && column->profile.least < moment_->profile.most)
          ask_for_time(
              *column,
              fmt::format(
                  "no table has a column {}, as the examples' moment is called, while {} may be its time",
                  moment_->source->name, table->source->describe(*column->source)));
      }
    }
  }

 private:
  void derive(const DraftTable& table) const {
    const std::vector<DraftColumn*> dates = open_dates_of(table);
    if (dates.size() == 1) dates.front()->give(Schema::Role::Time, "the time, as its only column of dates");
    for (DraftColumn* const column : table.by_name) {
      if (dates.empty() && moment_ != nullptr && !column->role && column->shares_name_with(*moment_) &&
          (holds_only_numbers(*column) || column->profile.rows == 0))
        column->give(Schema::Role::Time, "the time, since the examples' moment has its name");
    }
  }

  [[noreturn]] void ask_for_time(const DraftColumn& column, const std::string& fault) const {
    column.table->fail(
        fmt::format("{}, and a wrong guess would let tests see the future; say from when on a row is known: "
                    "add to a schema, under {}, time = {} or time = \"none\"",
                    fault, draft_.section_of(*column.table), toml_string(column.source->name)));
  }

  void check_units(const DraftColumn& time) const {
    if (time.table->kind == DraftTable::Kind::Facts && time.profile.has_dates())
      time.table->fail(
          fmt::format("the facts of {} have dates as atoms, which cannot be compared with the examples' "
                      "moment; give them as a table, or give --moment none",
                      time.table->name()));
    if (time.profile.has_dates() == moment_->profile.has_dates()) return;
    const auto [numbers, dates] =
        time.profile.has_dates() ? std::pair(moment_, &time) : std::pair(&time, moment_);
    if (numbers->profile.numbers() > 0 && !could_be_seconds(numbers->profile.least, numbers->profile.most))
      numbers->table->fail(
          fmt::format("{} holds numbers that are not seconds since 1970, while {} holds dates; write both as "
                      "dates, such as 2024-01-31",
                      numbers->table->source->describe(*numbers->source), dates->full_name()));
  }

  // At noon, a row of that evening would count as known since midnight.
  void check_for_times_of_day(const DraftColumn& time) const {
    const std::vector<DraftColumn*> clocks = columns_where(*time.table, holds_times_of_day);
    if (clocks.empty() || !time.profile.has_dates() || !has_whole_days(*time.source) ||
        has_whole_days(*moment_->source))
      return;
    time.table->fail(
        fmt::format("table {} has its days in {} and its hours in {}, so tests would see the rest of a day; "
                    "write both in one "
                    "column, or if whole days will do add to a schema, under {}, time = {}",
                    time.table->name(), time.source->name, clocks.front()->source->name,
                    draft_.section_of(*time.table), toml_string(time.source->name)));
  }

  void check_for_hidden_times(const DraftColumn& column) const {
    const HiddenTimes found = hidden_times_in(column, moment_->profile);
    const std::string described = column.table->source->describe(*column.source);
    if (found == HiddenTimes::Likely)
      column.table->fail(fmt::format(
          "{} seems to hold times, and tests would see the future unless they are read as such; write them "
          "as 2024-01-31 or 2024-01-31 12:00, or add to a schema, under {}, time = \"none\"",
          described, draft_.section_of(*column.table)));
    if (found == HiddenTimes::Possible)
      column.table->fail(
          fmt::format("{} has numbers that may be a spreadsheet's dates, and tests would then see the "
                      "future; write dates as "
                      "2024-01-31, or add to a schema, under {}, numbers = [{}]",
                      described, draft_.section_of(*column.table), toml_string(column.source->name)));
  }

  Draft& draft_;
  const DraftColumn* moment_;
  // The tables in which a test could see the future.
  std::vector<const DraftTable*> at_risk_;
};

}  // namespace

bool could_be_seconds(double least, double most) {
  constexpr double kYear1973 = 1e8;
  constexpr double kYear5000 = 1e11;
  const double size = std::max(-least, most);
  return size > kYear1973 && size < kYear5000;
}

void require_readable_dates(const Table& table, const Column& column) {
  if (column.date_fault.empty()) return;
  throw wam::SourceError(
      table.place_of(column, column.date_fault_at),
      fmt::format("'{}' in {} {}; write the dates as 2024-01-31, or have a schema ignore the column",
                  column.values[column.date_fault_at].text(), table.describe(column), column.date_fault));
}

void find_moment(Draft& draft, const std::string& named, bool is_strict) {
  DraftTable* const examples = draft.examples;
  if (examples == nullptr || (named.empty() && examples->has_declared_time)) return;
  if (DraftColumn* const declared = examples->with_role(Schema::Role::Time)) declared->role.reset();
  if (named == "none") return;
  if (!named.empty()) {
    DraftColumn* const column = examples->find(named);
    if (column == nullptr)
      examples->fail(fmt::format("the examples have no column {}, which --moment names; they have {}", named,
                                 examples->source->column_names()));
    if (!column->profile.has_dates() && !holds_only_numbers(*column))
      examples->fail(
          fmt::format("column {} cannot be the moment, since it holds neither dates nor numbers", named));
    return column->give(Schema::Role::Time, "the moment, as --moment says");
  }
  const std::vector<DraftColumn*> dates = open_dates_of(*examples);
  DraftColumn* const at = examples->find("at");
  if (dates.size() == 1)
    return dates.front()->give(Schema::Role::Time, "the moment, as their only column of dates");
  if (at != nullptr && !at->role && (at->profile.has_dates() || holds_only_numbers(*at)))
    return at->give(Schema::Role::Time, "the moment, by its name");
  std::vector<DraftColumn*> doubtful = doubtful_dates_of(*examples);
  std::erase_if(doubtful, [](const DraftColumn* column) { return column->role.has_value(); });
  if (is_strict && doubtful.empty()) doubtful = hidden_moments(draft);
  if (is_strict && !doubtful.empty())
    examples->fail(fmt::format(
        dates.empty()
            ? fmt::runtime(
                  "the examples' column {} seems to hold dates, but they are not written as 2024-01-31 is; "
                  "write them so, or give --moment {} or --moment none")
            : fmt::runtime("the examples have several columns of dates, {}; choose their moment, "
                           "as in --moment {}, or give --moment none"),
        names_of(dates.empty() ? doubtful : dates),
        (dates.empty() ? doubtful : dates).front()->source->name));
}

void find_times(Draft& draft, bool is_strict) {
  const TimeFinder finder(draft, is_strict);
  for (const DraftTable& table : draft.tables) {
    if (!table.is_examples()) finder.find(table);
  }
  finder.require_some_time();
}

}  // namespace hotpack::runtime
