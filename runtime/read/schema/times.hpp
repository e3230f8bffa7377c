// Finds the moment of the examples, and the time of each table. A guess could let a test see the future, so
// under `is_strict` whatever is in doubt throws SourceError.
#pragma once

#include "runtime/read/schema/draft.hpp"

namespace hotpack::runtime {

// Whether numbers of this size can be meant as seconds since 1970, and not as days or milliseconds.
bool could_be_seconds(double least, double most);
// Throws SourceError if the column has a date_fault.
void require_readable_dates(const Table& table, const Column& column);

// `named` is the option.
void find_moment(Draft& draft, const std::string& named, bool is_strict);
// For when the links are known.
void find_times(Draft& draft, bool is_strict);

}  // namespace hotpack::runtime
