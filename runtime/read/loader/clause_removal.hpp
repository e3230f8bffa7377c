// Takes clauses out of the database, between runs. Those of model blocks stay.
#pragma once

#include "wam/store/database.hpp"

namespace hotpack::runtime {

// These throw ClauseError, and take time for all the predicate's clauses.
// The first clause that differs from this one only in the names of its variables.
bool remove_variant(wam::Database& database, wam::StoredTerm clause);
// The clauses that are instances of `Head :- Body`; or, of a head alone, those whose heads are.
std::size_t remove_instances(wam::Database& database, wam::StoredTerm pattern);

}  // namespace hotpack::runtime
