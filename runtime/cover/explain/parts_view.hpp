// How the cache of parts splits a batch into independent parts.
#pragma once

#include "cfjit/query/query.hpp"
#include "wam/store/database.hpp"

namespace hotpack::runtime {

struct Parts {
  // The distinct parts, and then the queries that run whole.
  std::vector<cfjit::Query> queries;
  // For each query of the batch, the places of its parts. It has none if it runs whole.
  std::vector<std::vector<std::size_t>> uses;
  std::size_t count = 0;
  wam::Arena arena;
};

// Unless `splits`, every query runs whole.
Parts split_into_parts(const wam::Database& database, std::span<const cfjit::Query> queries, bool splits);

std::string text_of_goal(gc::Cell goal, const wam::Database& database);
std::string text_of_query(const cfjit::Query& query, const wam::Database& database);
// Each distinct part once, and then the parts of each query.
std::string list_parts(const wam::Database& database, std::span<const cfjit::Query> queries);

}  // namespace hotpack::runtime
