// Finds the tables that are another one under a second name.
#pragma once

#include "runtime/learn/bias/declarations.hpp"
#include "runtime/learn/data/knowledge_base.hpp"

namespace hotpack::learn {

// Those of the places whose predicate has the rows, types and directions of one at an earlier of them.
std::vector<std::size_t> copies_among(KnowledgeBase& knowledge, const Declarations& declared,
                                      std::span<const std::size_t> places);

}  // namespace hotpack::learn
