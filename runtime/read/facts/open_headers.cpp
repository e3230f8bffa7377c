#include "runtime/read/facts/open_headers.hpp"

#include <set>

#include "runtime/read/tables/column_types.hpp"
#include "runtime/read/tables/names.hpp"

namespace hotpack::runtime {
namespace {

bool are_same_rows(const Table& table, std::size_t one, std::size_t other) {
  return std::ranges::all_of(
      table.columns, [&](const Column& column) { return column.at(one).text() == column.at(other).text(); });
}

bool names_columns(const Table& table, std::size_t row, const std::set<std::string>& known) {
  const std::vector<std::string> own = row_names(table.name);
  return std::ranges::any_of(table.columns, [&](const Column& column) {
    const std::string_view cell = column.at(row).text();
    const std::string name = plain_name(cell);
    if (name.empty() ||
        (!known.contains(name) && std::ranges::count(own, name) == 0 && !ends_in_name(cell, "id")))
      return false;
    for (std::size_t below = row + 1; below < table.row_count(); ++below) {
      if (column.at(below).text() == cell && !are_same_rows(table, row, below)) return false;
    }
    return true;
  });
}

// Titles, and names of groups of columns, leave cells empty.
std::optional<std::size_t> header_row(const Table& table, const std::set<std::string>& known) {
  constexpr std::size_t kMostTitles = 3;
  for (std::size_t row = 0; row < std::min(table.row_count(), kMostTitles + 1); ++row) {
    const auto empty = static_cast<std::size_t>(
        std::ranges::count_if(table.columns, [&](const Column& column) { return column.at(row).size == 0; }));
    if (2 * empty < table.columns.size() && names_columns(table, row, known)) return row;
    if (empty == 0) break;
  }
  return std::nullopt;
}

void take_header(Table& table, std::size_t header, const Warn& warn) {
  for (Column& column : table.columns) column.name = column.at(header).text();
  const std::size_t rows = table.row_count();
  const wam::Place place = table.place_of_row(0);
  table.erase_rows([&](std::size_t row) { return row <= header || are_same_rows(table, header, row); });
  if (rows - table.row_count() > 1)
    warn(place.describe("warning: the lines above the header, and any that repeat it, are left out"));
  table.header = Table::Header::Present;
  table.settle_names();
}

std::set<std::string> names_in(std::span<Table* const> tables, std::span<const std::string> known) {
  std::set<std::string> names;
  for (const std::string& name : known) names.insert(plain_name(name));
  for (const Table* const table : tables) {
    for (const Column& column : table->has_names() ? std::span(table->columns) : std::span<const Column>())
      names.insert(plain_name(column.name));
  }
  return names;
}

}  // namespace

void find_open_headers(std::span<Table* const> tables, std::span<const std::string> known, const Warn& warn) {
  std::vector<Table*> open;
  std::ranges::copy_if(tables, std::back_inserter(open),
                       [](const Table* table) { return table->header == Table::Header::Open; });
  for (bool has_more = !open.empty(); std::exchange(has_more, false);) {
    const std::set<std::string> names = names_in(tables, known);
    for (Table* const table : open) {
      const std::optional<std::size_t> row = table->has_names() ? std::nullopt : header_row(*table, names);
      if (row) take_header(*table, *row, warn), has_more = true;
    }
  }
  for (Table* const table : open) {
    if (!table->has_names()) table->header = Table::Header::Absent;
    warn_of_near_twins(*table, warn);
  }
  for (Table* const table : tables) {
    if (std::exchange(table->has_odd_first_row, false) && !table->has_names())
      warn(table->place_of_row(0).describe(
          "warning: this row is read as a fact; if it is a header, give --csv-header yes"));
  }
}

}  // namespace hotpack::runtime
