// Reads the tables of a SQLite database, with the keys that it declares.
#pragma once

#include "runtime/read/tables/table.hpp"

namespace hotpack::runtime::sqlite {

// The file is never written to. Columns of blobs are left out, with a warning. Throws SourceError.
std::vector<Table> read_tables(const std::filesystem::path& file, const Reading& reading);

}  // namespace hotpack::runtime::sqlite
