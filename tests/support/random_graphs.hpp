// Seeded graphs, and the rules that hold in them by plain enumeration.
#pragma once

#include <map>

#include "hotpack/hotpack.hpp"

namespace hotpack::tests {

// Of the entities 0, 1, ... and the relations r0, r1, ... It has hubs, loops, and relations that repeat
// others.
std::vector<Triple> random_graph(std::uint32_t seed, std::size_t entities, std::size_t relations,
                                 std::size_t facts);
std::string tabbed(std::span<const Triple> triples);

// A goal is its relation, and its two variables. The head's are 0 and 1.
using GraphGoal = std::array<std::size_t, 3>;
// The head first, and then the body, the same for every order of its goals and naming of its variables.
using GraphRule = std::vector<GraphGoal>;
GraphRule canonical_rule(GraphRule rule);
// As in "r0(A,C), r1(C,B)".
std::string body_text(const GraphRule& rule);

struct RuleCounts {
  std::uint64_t support;
  std::uint64_t body_size;
  std::uint64_t pca_body_size;
  bool is_subject_functional;

  bool operator==(const RuleCounts&) const = default;
};

// It refines rules one goal at a time, and tries each on every assignment of its variables.
std::map<GraphRule, RuleCounts> enumerate_rules(std::span<const Triple> triples,
                                                const MiningOptions& options);

}  // namespace hotpack::tests
