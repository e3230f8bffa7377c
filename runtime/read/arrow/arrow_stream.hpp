// Reads Arrow's C stream, which is how Parquet files, polars, pyarrow and DuckDB give their tables.
#pragma once

#include "runtime/read/tables/table.hpp"

namespace hotpack::runtime::arrow {

// Gives the table its columns, and releases the stream. Nested columns and blobs are left out, with a
// warning. Throws SourceError.
void read_stream(ArrowArrayStream& stream, Table& table, const Reading& reading);

// Likewise. The module that reads Parquet is loaded only now.
Table read_parquet(const std::filesystem::path& file, const Reading& reading);

}  // namespace hotpack::runtime::arrow
