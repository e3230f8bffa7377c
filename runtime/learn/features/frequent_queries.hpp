// Finds all the frequent queries of a language, level by level, as WARMR does (Dehaspe and Toivonen, 1999).
#pragma once

#include "hotpack/features.hpp"
#include "runtime/learn/search/lattice.hpp"

namespace hotpack::learn {

// Fills in the queries, their supports and the examples. Throws Error for options out of range, or too many
// queries.
Features frequent_queries(KnowledgeBase& knowledge, const Settings& settings, const Dataset& data,
                          Refiner& refiner, const FeatureOptions& options, UndecidedTally& undecided);

}  // namespace hotpack::learn
