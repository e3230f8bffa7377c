// Loads a CSV or TSV file as facts, named after the file. It throws SourceError.
#pragma once

#include "runtime/input/loader.hpp"

namespace hotpack::runtime {

void load_csv(wam::Source source, wam::Database& database, CsvHeader header, const Warn& warn);

}  // namespace hotpack::runtime
