// Named, typed columns: what every source of tables gives, and all that facts are made from.
// A column holds its values, and for each row the place of its own. So whatever is done to a value, such as
// reading it as a date or making it an atom, is done once for all the rows that have it.
#pragma once

#include <filesystem>
#include <memory>
#include <span>

#include "hotpack/table.hpp"
#include "runtime/base/values/warn.hpp"
#include "wam/code/clause.hpp"
#include "wam/term/arena.hpp"
#include "wam/text/source.hpp"

namespace hotpack::runtime {

inline constexpr std::size_t kMaxColumns = wam::kMaxPredicateArity;
inline constexpr std::size_t kMaxCellBytes = std::size_t{16} << 20;

struct Value {
  // A BigInteger has its digits as its text. A Term has its place among the column's as its whole number.
  enum class Kind : std::uint8_t { Missing, Integer, BigInteger, Float, Text, Term };

  Kind kind = Kind::Missing;
  std::uint32_t size = 0;
  // A number, a date or a gap that was read from text keeps its spelling.
  const char* letters = nullptr;
  union {
    std::int64_t whole = 0;
    double real;
  };

  static Value of_text(std::string_view text, Kind kind = Kind::Text) {
    return {kind, static_cast<std::uint32_t>(text.size()), text.data(), {0}};
  }

  std::string_view text() const { return {letters, size}; }
  bool is_number() const { return kind == Kind::Integer || kind == Kind::BigInteger || kind == Kind::Float; }
  double number() const;
  void set_integer(std::int64_t value) { kind = Kind::Integer, whole = value; }
  void set_float(double value) { kind = Kind::Float, real = value; }
  // As an integer if it is whole.
  void set_seconds(double value);
};

struct Column {
  // How its source has the values. Text of a typed source stays text unless a schema says otherwise.
  enum class Origin : std::uint8_t { Typed, TypedText, Written };

  std::string name = {};
  Origin origin = Origin::Typed;
  // Invariant: some row has each. They may repeat.
  std::vector<Value> values = {};
  std::vector<std::uint32_t> rows = {};
  bool holds_dates = false;
  // Why what seem to be dates cannot be read as such, and the value that shows it.
  std::string date_fault = {};
  std::uint32_t date_fault_at = 0;
  std::vector<Term> terms = {};
  std::shared_ptr<wam::Arena> texts = std::make_shared<wam::Arena>();

  const Value& at(std::size_t row) const { return values[rows[row]]; }
  // By value, the number of its rows.
  std::vector<std::uint32_t> counts() const;
  void spell(Value& value, std::string_view text) const;
};

struct Table {
  // A CSV file of text alone cannot tell by itself whether it starts with a header.
  enum class Header : std::uint8_t { Present, Absent, Open };

  std::string name;
  std::string file;
  std::vector<Column> columns = {};
  Header header = Header::Present;
  // By row, if it is a text file.
  std::vector<std::uint32_t> lines = {};
  // If an open header proves absent, whether the first row is odd enough for a warning.
  bool has_odd_first_row = false;
  // As in TableData.
  std::string key = {};
  std::vector<std::pair<std::string, Schema::Reference>> links = {};
  std::optional<Term> missing = {};
  // Whether its source has dates that are known to be such.
  bool declares_dates = false;

  bool has_names() const { return header == Header::Present; }
  std::size_t row_count() const { return columns.empty() ? 0 : columns.front().rows.size(); }
  // By its name in any case and spelling. Null if there is none.
  const Column* find(std::string_view column) const;

  // Makes the names of the columns distinct, and gives their numbers to those that have none.
  void settle_names();
  void erase_rows(const std::function<bool(std::size_t row)>& is_erased);
  // Adds another's rows, which must outlive this table. `theirs` has its column for each of these.
  void append(std::span<const Column* const> theirs);

  wam::Place place_of_row(std::size_t row) const { return {file, {row < lines.size() ? lines[row] : 1, 1}}; }
  wam::Place place_of(const Column& column, std::uint32_t value) const;
  // As in "column kg of table item".
  std::string describe(const Column& column) const;
  // As in "item, material, kg".
  std::string column_names() const;
};

// What every reader of tables is given.
struct Reading {
  const Warn& warn;
  // To be called now and then. It throws Cancelled.
  std::function<void()> check_cancelled;
};

// Throws SourceError if they are more than kMaxColumns.
void check_width(const Table& table, std::size_t columns);

// For a column that is nested, or holds blobs.
void warn_of_left_out(const Table& table, const Column& column, const Warn& warn);

// Adds a row at a time to one column.
class ColumnBuilder {
 public:
  // `table` is for messages.
  ColumnBuilder(const Table& table, std::string name) : table_(&table), column_{std::move(name)} {}

  void add_missing() { add({}); }
  void add_integer(std::int64_t value) { add({.kind = Value::Kind::Integer, .whole = value}); }
  // NaN is missing.
  void add_float(double value);
  void add_seconds(double value);
  // Throws SourceError if it is longer than kMaxCellBytes, or not UTF-8. Empty text is missing.
  void add_text(std::string_view text, Value::Kind kind = Value::Kind::Text);
  void add_term(const Term& term);

  Column& column() { return column_; }

 private:
  // It tells most values from others without a look at their text.
  struct Recent {
    std::uint64_t bits = 0;
    std::uint32_t shape = UINT32_MAX;
    std::uint32_t place = 0;
  };

  Recent& slot_for(std::uint64_t bits);
  void add(const Value& value);
  [[gnu::noinline]] std::uint32_t add_new(Value value, std::uint64_t bits);
  [[noreturn]] void refuse(std::string_view fault) const;

  const Table* table_;
  Column column_;
  // By hash, the values that were met lately. It stays small enough for the processor's cache, at
  // the price of keeping a rare value twice.
  std::vector<Recent> recent_ = std::vector<Recent>(16);
};

}  // namespace hotpack::runtime
