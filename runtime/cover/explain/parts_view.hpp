// How the queries of a batch are split into independent parts.
#pragma once

#include <string>

#include "cfjit/query/query.hpp"
#include "wam/store/database.hpp"

namespace hotpack::runtime {

// A line for each distinct part, and then one for each query.
std::string list_parts(const wam::Database& database, std::span<const cfjit::Query> queries);

}  // namespace hotpack::runtime
