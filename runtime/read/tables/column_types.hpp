// Decides, from all of a column of text, which of its values are numbers, dates and gaps.
#pragma once

#include "runtime/read/tables/table.hpp"

namespace hotpack::runtime {

// The last step of every reader. `separator` is that of a CSV file, or 0. A guess about written text is named
// in a warning.
void read_spellings(Table& table, char separator, const Warn& warn);

// Of words such as slate and SLATE in one column. The function above does this, unless the header is open.
void warn_of_near_twins(const Table& table, const Warn& warn);

}  // namespace hotpack::runtime
