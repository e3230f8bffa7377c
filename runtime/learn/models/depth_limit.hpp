// Puts goals under Aleph's bound on the depth of proofs. Only those that could reach it pay for it.
#pragma once

#include "hotpack/tree.hpp"

namespace hotpack::tree {

// Of Goal and Depth.
inline constexpr const char* kDepthBoundCall = "depth_bound_call";

// The goal under any negations.
const Term& positive_goal(const Term& goal);
bool needs_bound(const Term& goal, const Tree::DepthLimit& limit);
// A clause, `?- Body` or a program, with each goal that needs it inside depth_bound_call/2.
Term with_bounds(const Term& query, const Tree::DepthLimit& limit);
// The goals of such a body, as they were.
std::vector<Term> without_bounds(const Term& body, const Tree::DepthLimit& limit);

}  // namespace hotpack::tree
