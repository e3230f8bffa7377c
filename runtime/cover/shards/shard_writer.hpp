// Writes a database as a common file and shards. docs/cluster.md describes the format.
#pragma once

#include <filesystem>

#include "runtime/cover/shards/partition.hpp"

namespace hotpack::runtime {

// Returns the predicates that were split. Throws InputError.
std::vector<std::string> write_shards(const wam::Database& database, std::span<const Example> examples,
                                      const Partition& partition, const std::filesystem::path& folder);

}  // namespace hotpack::runtime
