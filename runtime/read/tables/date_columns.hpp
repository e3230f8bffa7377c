// Reads a column of text as dates, all in the same order of day and month.
#pragma once

#include "runtime/read/tables/table.hpp"

namespace hotpack::runtime {

// Returns whether most of its values have the form of dates. Then it holds dates, or else has a date_fault.
bool read_dates(Column& column);

}  // namespace hotpack::runtime
