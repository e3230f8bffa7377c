// The two halves of `hotpack compare`, which `demo` uses too.
#pragma once

#include <nlohmann/json.hpp>

#include "runtime/cli/commands.hpp"

namespace hotpack::cli {

// Prints its table as it goes, if text is asked for. Returns the report.
nlohmann::ordered_json compare_modes(Engine& engine, QueryReader queries, const CompareRequest& request);
// Prints the report, if JSON is asked for. Returns the exit status.
int finish_comparison(const nlohmann::ordered_json& report, const CompareRequest& request);

}  // namespace hotpack::cli
