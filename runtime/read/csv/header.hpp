// Tells the rows at the top of a table that name its columns from its first rows of data.
#pragma once

#include <span>

#include "hotpack/options.hpp"
#include "runtime/read/csv/records.hpp"

namespace hotpack::runtime::csv {

// Counts what each column holds. A value is a number or a date, or in a file of examples a label too.
class ColumnTally {
 public:
  ColumnTally(std::size_t width, bool labels_are_values)
      : columns_(width), labels_are_values_(labels_are_values) {}

  // A weight of -1 takes the row out again.
  void add(const Record& row, std::ptrdiff_t weight = 1);
  bool is_value(std::string_view field) const;
  bool holds_values(std::size_t column) const { return columns_[column].values > columns_[column].words; }
  bool has_words(std::size_t column) const { return columns_[column].words > 0; }

 private:
  struct Counts {
    std::ptrdiff_t values = 0;
    std::ptrdiff_t words = 0;
  };

  std::vector<Counts> columns_;
  bool labels_are_values_;
};

// How many of `top`, the table's first rows, are its title, header and units. The tally is of all its rows.
// A guess is named in a warning.
std::size_t count_header_rows(const File& file, std::span<const Record> top, ColumnTally tally,
                              CsvHeader header);

}  // namespace hotpack::runtime::csv
