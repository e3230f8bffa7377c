// Reads a CSV or TSV file in one pass, as a table that is named after it. Its first rows show how.
#pragma once

#include "hotpack/options.hpp"
#include "runtime/read/tables/table.hpp"

namespace hotpack::runtime::csv {

// Whatever it leaves out, but for a plain header, it names in a warning. Throws SourceError.
Table read_table(wam::Source source, const Options& options, bool has_labels, const Reading& reading);

}  // namespace hotpack::runtime::csv
