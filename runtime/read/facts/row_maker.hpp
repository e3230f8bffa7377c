// The one place where columns become facts or examples: it matches them to a schema's, and converts their
// values.
#pragma once

#include "runtime/read/tables/table.hpp"
#include "wam/store/database.hpp"

namespace hotpack::runtime {

// Which columns of a table become which arguments, and of what types.
struct RowPlan {
  struct Argument {
    // A place among the table's columns. Without one, the argument is missing in every row.
    std::optional<std::size_t> column;
    Schema::Type type;
    bool is_key = false;
    bool is_time = false;
    // A model that met no gap in a key does not guard against one.
    bool hides_gaps = false;
    std::optional<Schema::TruthWords> truth = {};

    bool operator==(const Argument&) const = default;
  };

  std::string name;
  std::vector<Argument> arguments = {};
  bool is_applied = false;

  bool operator==(const RowPlan&) const = default;
};

// Whether both have names, and the same ones.
bool has_same_columns(const Table& table, const Schema::Table& described, std::optional<std::size_t> label);

// These leave out the column `label`. The first is for a table that no schema describes.
RowPlan plan_as_read(const Table& table, std::optional<std::size_t> label, bool is_applied);
// For a table that the schema was derived from.
RowPlan plan_by_own_schema(const Table& table, std::optional<std::size_t> label,
                           const Schema::Table& described, bool is_applied);
// For new data. Throws SourceError if it lacks a column that is needed, or has other values there.
RowPlan plan_by_name(const Table& table, std::optional<std::size_t> label, const Schema::Table& described,
                     bool is_applied);

// The cell is interned.
gc::Cell converted(const Value& value, const Column& column, const RowPlan::Argument& argument,
                   bool is_applied, wam::Database& database);

class RowMaker {
 public:
  RowMaker(const Table& table, const RowPlan& plan, wam::Database& database);

  // Whether it makes the same terms.
  bool operator==(const RowMaker& other) const {
    return functor() == other.functor() && arguments_ == other.arguments_;
  }
  gc::Cell functor() const { return term_.front(); }
  // It lasts until the next call. Its arguments are interned.
  gc::Cell term(std::size_t row) {
    for (std::size_t at = 0; const auto& [rows, cells] : arguments_)
      term_[++at] = cells[rows != nullptr ? rows[row] : 0];
    return arguments_.empty() ? functor().name() : gc::Cell::structure(term_.data());
  }

 private:
  struct Argument {
    const std::uint32_t* rows;
    // By value.
    std::vector<gc::Cell> cells;

    bool operator==(const Argument&) const = default;
  };

  std::vector<Argument> arguments_;
  std::vector<gc::Cell> term_;
};

}  // namespace hotpack::runtime
