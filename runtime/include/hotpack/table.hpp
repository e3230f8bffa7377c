// A table in memory, as Engine::add_table takes it.
#pragma once

#include <variant>

#include "hotpack/schema.hpp"

// Of Arrow's C stream interface.
struct ArrowArrayStream;

namespace hotpack {

struct TableColumn {
  // Empty in all the columns of a table that has no names.
  std::string name;
  std::variant<std::vector<std::int64_t>, std::vector<double>, std::vector<Term>> values;
  // For each row, the place of its value, or -1 if it has none. If this is empty, the values are the rows.
  std::vector<std::int32_t> rows = {};
  // Whether the numbers are seconds since 1970 in UTC.
  bool holds_dates = false;
};

struct TableData {
  // That of its facts.
  std::string name;
  // A stream is read to its end, and released.
  std::variant<std::vector<TableColumn>, ArrowArrayStream*> columns;
  // What its source declares: the column of its key, and for some columns what they link to.
  std::string key = {};
  std::vector<std::pair<std::string, Schema::Reference>> links = {};
  // Takes the place of a missing value, but not of a key, a link or a date.
  std::optional<Term> missing = {};
};

}  // namespace hotpack
