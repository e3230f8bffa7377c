// Standard output, and statistics as JSON.
#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string_view>

#include "hotpack/statistics.hpp"

namespace hotpack::cli {

// Writes at once, since a client on a pipe may be waiting. Throws Error if it cannot.
void print(std::string_view text);

nlohmann::ordered_json to_json(const Statistics& statistics);

}  // namespace hotpack::cli
