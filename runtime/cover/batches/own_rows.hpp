// Keeps a shard from answering a query that may need rows which only other shards have.
//
// A shard has all the rows with its examples' keys. So its answer is right if every call of a split table, in
// the query and in the rules that it can reach, has the example's key in the column that the table is split
// by. To see that, the goals are run on patterns: terms whose variables are either that key or unknown.
#pragma once

#include "cfjit/query/query.hpp"
#include "wam/store/database.hpp"

namespace hotpack::runtime {

// Throws Error, naming the query and the table. It does nothing unless the database has such facts as
// hotpack_split(bond/4, 2, 1): the second column of bond/4 holds the first argument of the examples.
void require_own_rows(const wam::Database& database, std::span<const cfjit::Query> queries,
                      gc::Cell split_functor);

inline constexpr const char* kSplitFact = "hotpack_split";
inline constexpr std::size_t kSplitFactArity = 3;

}  // namespace hotpack::runtime
