// Finds the keys of predicates: the sets of arguments whose values decide all the others.
#pragma once

#include "runtime/learn/bias/declarations.hpp"
#include "runtime/learn/data/knowledge_base.hpp"

namespace hotpack::learn {

// Those that have no smaller one in them, as far as they are cheap to prove.
std::vector<Mask> keys_of(KnowledgeBase& knowledge, const DeclaredPredicate& predicate);

}  // namespace hotpack::learn
