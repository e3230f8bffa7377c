// Reads a CSV or TSV file as terms named after the file.
#pragma once

#include "runtime/read/tables/table_format.hpp"

namespace hotpack::runtime::csv {

// A TableFormat. A column that holds nothing but labels gives examples theirs.
void read_table(wam::Source source, const TableRequest& request);

}  // namespace hotpack::runtime::csv
