// Puts goals under Aleph's bound on the depth of proofs. Only those that could reach it pay for it.
#pragma once

#include "runtime/learn/hypothesis/terms.hpp"

namespace hotpack::learn {

// Of Goal and Depth.
inline constexpr const char* kDepthBoundCall = "depth_bound_call";

bool needs_bound(const Term& goal, const Tree::DepthLimit& limit);
// A clause, `?- Body` or a program, with each goal that needs it inside depth_bound_call/2.
Term with_bounds(const Term& query, const Tree::DepthLimit& limit);
// The goals of such a body, as they were.
std::vector<Term> without_bounds(const Term& body, const Tree::DepthLimit& limit);

}  // namespace hotpack::learn
