// Finds all the closed, connected rules of a graph that have enough support and PCA confidence, as AMIE does
// (Galárraga, Teflioudi, Hose and Suchanek, 2013).
#pragma once

#include "hotpack/graphs.hpp"
#include "runtime/learn/evaluate/evaluator.hpp"

namespace hotpack::learn {

// Throws Error for options out of range, or a head that is no relation.
MinedRules mine_rules(Evaluator& engine, const MiningOptions& options);

}  // namespace hotpack::learn
