// Chooses the joins of a derived language: outwards from the examples, for as long as they stay cheap.
#pragma once

#include "runtime/learn/language/join_tree.hpp"

namespace hotpack::learn {

// The facts must have the target's schema. A table that stays out is named in a warning, unless it is
// `hidden`.
JoinTree choose_joins(KnowledgeBase& knowledge, const Dataset& data, const std::set<std::string>& hidden,
                      const Warn& warn);

}  // namespace hotpack::learn
