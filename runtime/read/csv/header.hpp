// Tells the rows at the top of a table that name its columns from its first rows of data.
#pragma once

#include "hotpack/options.hpp"
#include "runtime/read/csv/records.hpp"

namespace hotpack::runtime::csv {

struct HeaderRows {
  // Its title, names and units, and which of those has the names.
  std::size_t count = 0;
  std::size_t names = 0;
  // If there are none: whether the table is text alone, and whether its first row is unlike the rest.
  bool is_open = false;
  bool is_odd = false;
};

// `top` is the table's first rows, all of one width. A header that is a guess is named in a warning.
HeaderRows find_header(const File& file, std::span<const Record> top, CsvHeader header, bool has_labels);

}  // namespace hotpack::runtime::csv
