// The operations of a cluster that need not know where their goal stands. Each adds its size to the draft.
#pragma once

#include "cfjit/clusters/cluster_draft.hpp"

namespace hotpack::cfjit {

using Operations = std::vector<Operation>;

Operation sequence(Operations operations);
Operation charge(std::int64_t inferences);

// These take terms that have the cluster's variables.
Operation unify(ClusterDraft& draft, Cell left, Cell right);
// Gives a term a variable, so that it is built once however often it is used.
Cell bind_to_variable(ClusterDraft& draft, Cell term, Operations& before);
// A type test, a comparison, `=` or `is`. `in_order` is as for ClusterDraft::expression.
Operation lower_test(ClusterDraft& draft, Cell goal, bool in_order);
Operation lower_scan(ClusterDraft& draft, const wam::Table& table, std::span<const Cell> arguments);

}  // namespace hotpack::cfjit
