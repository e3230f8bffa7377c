#include "runtime/read/sqlite/sqlite_file.hpp"

#include <fmt/core.h>
#include <sqlite3.h>

#include <cmath>

#include "runtime/read/tables/column_types.hpp"
#include "runtime/read/tables/names.hpp"

namespace hotpack::runtime::sqlite {
namespace {

std::string_view text_in(sqlite3_stmt* row, int column) {
  const auto* const letters = reinterpret_cast<const char*>(sqlite3_column_text(row, column));
  return {letters, static_cast<std::size_t>(sqlite3_column_bytes(row, column))};
}

// Any cell may hold any type, and the declared type only says what its number means.
struct DeclaredColumn {
  ColumnBuilder builder;
  bool is_boolean;
  bool is_date;
  bool has_blobs = false;

  void add(sqlite3_stmt* row, int at) {
    switch (sqlite3_column_type(row, at)) {
      case SQLITE_INTEGER: return add_integer(sqlite3_column_int64(row, at));
      case SQLITE_FLOAT: return add_float(sqlite3_column_double(row, at));
      case SQLITE_TEXT: return builder.add_text(text_in(row, at));
      case SQLITE_BLOB: has_blobs = true; break;
      default: break;
    }
    builder.add_missing();
  }

  void add_integer(std::int64_t value) {
    if (is_date) return add_float(static_cast<double>(value));
    is_boolean && (value == 0 || value == 1) ? builder.add_text(value == 1 ? "true" : "false")
                                             : builder.add_integer(value);
  }

  // SQLite's functions take Julian days and seconds for dates, and Java's programs store milliseconds.
  void add_float(double value) {
    constexpr double kJulian1970 = 2'440'587.5;
    constexpr double kJulian1500 = 2'268'932.5;
    constexpr double kJulian10000 = 5'373'484.5;
    constexpr double kSeconds5000 = 1e11;
    if (!is_date) return builder.add_float(value);
    builder.column().holds_dates = true;
    const bool is_julian = value >= kJulian1500 && value <= kJulian10000;
    builder.add_seconds(is_julian                        ? std::round((value - kJulian1970) * 86'400)
                        : std::abs(value) > kSeconds5000 ? value / 1000
                                                         : value);
  }
};

class DatabaseReader {
 public:
  DatabaseReader(const std::filesystem::path& file, const Reading& reading) : file_(file), reading_(reading) {
    sqlite3* opened = nullptr;
    // A relative name could be taken for a URI.
    const int status = sqlite3_open_v2(std::filesystem::absolute(file).c_str(), &opened,
                                       SQLITE_OPEN_READONLY | SQLITE_OPEN_NOMUTEX, nullptr);
    database_.reset(opened);
    if (status != SQLITE_OK) fail("");
  }

  std::vector<Table> read() {
    std::vector<Table> tables;
    // One transaction sees all the tables as they were at one time.
    for_each_row("begin", "", {});
    for_each_row(
        "select name from pragma_table_list where schema = 'main' and type = 'table' and name not like "
        "'sqlite\\_%' escape '\\' order by name",
        "", [&](sqlite3_stmt* row) { tables.push_back({std::string(text_in(row, 0)), file_}); });
    if (tables.empty()) throw wam::SourceError({file_, {}}, "this database has no tables");
    for (Table& table : tables) read_rows(table), read_keys(table);
    return tables;
  }

 private:
  [[noreturn]] void fail(const std::string& table) const {
    if (sqlite3_errcode(database_.get()) == SQLITE_NOMEM) throw std::bad_alloc();
    throw wam::SourceError(
        {file_, {}}, fmt::format("cannot read {}: {}", table.empty() ? "this database" : "table " + table,
                                 sqlite3_errmsg(database_.get())));
  }

  // The table's name is the statement's parameter, if it has one.
  void for_each_row(const std::string& query, const std::string& table,
                    const std::function<void(sqlite3_stmt*)>& visit) const {
    sqlite3_stmt* prepared = nullptr;
    if (sqlite3_prepare_v2(database_.get(), query.c_str(), -1, &prepared, nullptr) != SQLITE_OK) fail(table);
    const std::unique_ptr<sqlite3_stmt, decltype(&sqlite3_finalize)> statement(prepared, sqlite3_finalize);
    if (sqlite3_bind_parameter_count(prepared) > 0)
      sqlite3_bind_text(prepared, 1, table.c_str(), -1, nullptr);
    int status = 0;
    while ((status = sqlite3_step(prepared)) == SQLITE_ROW) visit(prepared);
    if (status != SQLITE_DONE) fail(table);
  }

  void read_rows(Table& table) const {
    std::vector<DeclaredColumn> columns;
    for_each_row("select name, type from pragma_table_xinfo(?1)", table.name, [&](sqlite3_stmt* row) {
      const std::string type = folded(text_in(row, 1));
      columns.push_back({{table, std::string(text_in(row, 0))},
                         type.starts_with("bool"),
                         type.starts_with("date") || type.starts_with("timestamp"),
                         type == "blob"});
    });
    check_width(table, columns.size());
    std::string quoted;
    for (const char letter : table.name) quoted.append(letter == '"' ? 2 : 1, letter);
    for_each_row(fmt::format("select * from \"{}\"", quoted), table.name, [&](sqlite3_stmt* row) {
      reading_.check_cancelled();
      for (int at = 0; DeclaredColumn & column : columns) column.add(row, at++);
    });
    for (DeclaredColumn& column : columns) {
      column.has_blobs ? warn_of_left_out(table, column.builder.column(), reading_.warn)
                       : table.columns.push_back(std::move(column.builder.column()));
    }
    read_spellings(table, 0, reading_.warn);
    // It has no other way to hold dates than as text.
    table.declares_dates = std::ranges::any_of(table.columns, &Column::holds_dates);
  }

  void read_keys(Table& table) const {
    for_each_row("select name from pragma_table_info(?1) where pk > 0 group by null having count(*) = 1",
                 table.name, [&](sqlite3_stmt* row) { table.key = text_in(row, 0); });
    for_each_row(
        "select \"from\", \"table\", coalesce(\"to\", (select name from pragma_table_info(f.\"table\") where "
        "pk = f.seq + 1)) "
        "from pragma_foreign_key_list(?1) as f",
        table.name, [&](sqlite3_stmt* row) {
          table.links.push_back(
              {std::string(text_in(row, 0)), {std::string(text_in(row, 1)), std::string(text_in(row, 2))}});
        });
  }

  std::string file_;
  const Reading& reading_;
  std::unique_ptr<sqlite3, decltype(&sqlite3_close)> database_{nullptr, sqlite3_close};
};

}  // namespace

std::vector<Table> read_tables(const std::filesystem::path& file, const Reading& reading) {
  return DatabaseReader(file, reading).read();
}

}  // namespace hotpack::runtime::sqlite
