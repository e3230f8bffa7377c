// What the rules of the background call.
#pragma once

#include "runtime/learn/language/language.hpp"

namespace hotpack::learn {

// The predicates, as Name/Arity, that these goals can reach.
std::set<std::string> reachable_from(const KnowledgeBase& knowledge, std::vector<Term> pending);

// For those predicates of the language whose proofs may go deeper than `depth`.
Tree::DepthLimit depth_limit_for(const KnowledgeBase& knowledge, const Language& language, std::size_t depth);

}  // namespace hotpack::learn
