// From a predicate's clauses to its cluster.
// Invariant: the result depends on the clauses alone, never on what has run, so a later run finds its code.
#pragma once

#include "cfjit/clusters/cluster_draft.hpp"
#include "wam/program/program.hpp"

namespace hotpack::cfjit {

struct BuiltCluster {
  Cluster cluster;
  Linkage linkage;
  // Why the predicate must stay bytecode; empty if it need not.
  std::string refusal;
};

// For a predicate of rules. `program` is the one that it belongs to, or null.
BuiltCluster build_cluster(const wam::Predicate& root, const wam::Database& database,
                           const wam::Program* program);

}  // namespace hotpack::cfjit
