// From each source of tables to their columns. All of it throws SourceError.
#pragma once

#include "hotpack/options.hpp"
#include "runtime/read/tables/table.hpp"

namespace hotpack::runtime {

// By its name: CSV, TSV, Parquet or SQLite.
bool is_table_file(const std::filesystem::path& path);
// A folder whose name ends in .parquet holds the parts of one table.
std::vector<Table> read_table_file(const std::filesystem::path& path,
                                   const std::optional<wam::Place>& asked_at, const Options& options,
                                   bool has_labels, const Reading& reading);

Table read_table_data(const TableData& data, const Reading& reading);

}  // namespace hotpack::runtime
