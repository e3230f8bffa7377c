// Decides whether a CSV file of text alone starts with a header, by the names that are known elsewhere.
#pragma once

#include "runtime/read/tables/table.hpp"

namespace hotpack::runtime {

// A row is the header if one of its cells occurs nowhere below, and is the file's name, one of `known`, a
// column of another of the tables, or such as customer_id. No header is open afterwards.
void find_open_headers(std::span<Table* const> tables, std::span<const std::string> known, const Warn& warn);

}  // namespace hotpack::runtime
