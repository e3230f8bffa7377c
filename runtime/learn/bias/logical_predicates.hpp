// Tells the predicates that may fail only because an argument is unbound, as one with \= or a cut may.
#pragma once

#include "runtime/learn/data/knowledge_base.hpp"

namespace hotpack::learn {

// Whether binding more of its arguments can never turn a failure into a success. In doubt, it is not.
bool is_logical(const KnowledgeBase& knowledge, std::span<const PredicateSummary> of_data,
                const std::string& name, std::size_t arity);

}  // namespace hotpack::learn
