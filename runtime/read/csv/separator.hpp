// Finds what separates the fields of a table.
#pragma once

#include "runtime/read/csv/records.hpp"

namespace hotpack::runtime::csv {

// Sets the file's separator, and blanks a first line that names it, as Excel's `sep=;` does.
// `given` is the user's choice, or 0. A guess between equals is named in a warning.
void choose_separator(File& file, char given);

}  // namespace hotpack::runtime::csv
