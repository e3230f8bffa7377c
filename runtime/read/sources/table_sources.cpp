#include "runtime/read/sources/table_sources.hpp"

#include <fmt/core.h>

#include "runtime/base/files/files.hpp"
#include "runtime/read/arrow/arrow_stream.hpp"
#include "runtime/read/csv/csv_file.hpp"
#include "runtime/read/sqlite/sqlite_file.hpp"
#include "runtime/read/tables/column_types.hpp"

namespace hotpack::runtime {
namespace {

enum class TableFormat : std::uint8_t { None, Csv, Parquet, Sqlite };

TableFormat format_of(const std::filesystem::path& path) {
  constexpr std::pair<std::string_view, TableFormat> kFormats[] = {
      {".csv", TableFormat::Csv},   {".tsv", TableFormat::Csv},       {".parquet", TableFormat::Parquet},
      {".db", TableFormat::Sqlite}, {".sqlite", TableFormat::Sqlite}, {".sqlite3", TableFormat::Sqlite}};
  const auto* const found =
      std::ranges::find(kFormats, extension_of(path), [](const auto& entry) { return entry.first; });
  return found != std::end(kFormats) ? found->second : TableFormat::None;
}

// A Prolog file may be called x.db too.
bool starts_as_sqlite(const std::filesystem::path& path) {
  try {
    wam::Source::file(path).next_lines();
    return false;
  } catch (const wam::ReadFailure&) {
    return true;
  }
}

Column column_from(const TableColumn& given, const Table& table) {
  ColumnBuilder builder(table, given.name);
  builder.column().holds_dates = given.holds_dates;
  const auto add = [&]<typename Item>(const Item& item) {
    if constexpr (std::is_same_v<Item, Term>) {
      builder.add_term(item);
    } else if (given.holds_dates) {
      builder.add_seconds(static_cast<double>(item));
    } else if constexpr (std::is_same_v<Item, double>) {
      builder.add_float(item);
    } else {
      builder.add_integer(item);
    }
  };
  std::visit(
      [&](const auto& values) {
        if (given.rows.empty()) std::ranges::for_each(values, add);
        for (const std::int32_t row : given.rows) {
          if (row >= std::ssize(values))
            throw wam::SourceError({table.file, {}},
                                   fmt::format("{} has no value {}", table.describe(builder.column()), row));
          row < 0 ? builder.add_missing() : add(values[static_cast<std::size_t>(row)]);
        }
      },
      given.values);
  return std::move(builder.column());
}

}  // namespace

bool is_table_file(const std::filesystem::path& path) {
  return format_of(path) != TableFormat::None && (extension_of(path) != ".db" || starts_as_sqlite(path));
}

std::vector<Table> read_table_file(const std::filesystem::path& path,
                                   const std::optional<wam::Place>& asked_at, const Options& options,
                                   bool has_labels, const Reading& reading) {
  wam::Source source = open_source(path, options.encoding, asked_at);
  if (format_of(path) == TableFormat::Sqlite) return sqlite::read_tables(path, reading);
  std::vector<Table> tables;
  std::error_code ignored;
  if (format_of(path) == TableFormat::Csv) {
    tables.push_back(csv::read_table(std::move(source), options, has_labels, reading));
  } else if (!std::filesystem::is_directory(path, ignored)) {
    tables.push_back(arrow::read_parquet(path, reading));
  } else {
    const auto is_part = [](const std::filesystem::path& part) {
      std::error_code failure;
      // The name of such a folder holds a column, which its files lack.
      if (std::filesystem::is_directory(part, failure))
        throw wam::SourceError({part, {}}, "the parts of a table cannot be in folders of their own");
      return format_of(part) == TableFormat::Parquet;
    };
    for (const std::filesystem::path& part : entries_of(path, is_part))
      tables.emplace_back(arrow::read_parquet(part, reading)).name = stem_of(path);
  }
  return tables;
}

Table read_table_data(const TableData& data, const Reading& reading) {
  Table table{.name = data.name, .file = '<' + data.name + '>', .key = data.key, .links = data.links};
  if (const auto* const columns = std::get_if<std::vector<TableColumn>>(&data.columns)) {
    check_width(table, columns->size());
    for (const TableColumn& column : *columns) {
      if (table.columns.emplace_back(column_from(column, table)).rows.size() !=
          table.columns.front().rows.size())
        throw wam::SourceError({table.file, {}},
                               table.describe(table.columns.back()) + " has another length than the first");
    }
  } else {
    arrow::read_stream(*std::get<ArrowArrayStream*>(data.columns), table, reading);
  }
  if (std::ranges::all_of(table.columns, &std::string::empty, &Column::name))
    table.header = Table::Header::Absent;
  table.missing = data.missing;
  read_spellings(table, 0, reading.warn);
  return table;
}

}  // namespace hotpack::runtime
