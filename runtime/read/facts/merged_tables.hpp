// Tables that are made only to derive a schema from.
#pragma once

#include "runtime/read/tables/table.hpp"
#include "wam/store/database.hpp"

namespace hotpack::runtime {

struct TablePart {
  const Table* table;
  // A column to leave out.
  std::optional<std::size_t> label = {};
};

// The first part, with the rows of all the others that have as many columns. The parts must outlive it.
Table merged_table(std::span<const TablePart> parts);

// One without names, from the arguments of ground terms.
class TableOfTerms {
 public:
  TableOfTerms(const wam::Database& database, std::string name, std::size_t arity);

  void add(std::span<const gc::Cell> arguments);
  Table finish();

 private:
  const wam::Database& database_;
  Table table_;
  std::vector<ColumnBuilder> columns_;
};

}  // namespace hotpack::runtime
