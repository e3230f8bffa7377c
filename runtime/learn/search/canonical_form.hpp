// Tells when two queries are the same but for the order of their goals and the names of their variables.
#pragma once

#include "runtime/learn/search/modes.hpp"

namespace hotpack::learn {

// Queries with equal forms are the same, and have the same refinements. The converse can fail for a query
// whose variables all look alike from nearby, such as a long ring; that costs only a repeat.
using CanonicalForm = std::vector<std::uint32_t>;

// Of the context followed by the step.
CanonicalForm canonical_form(TermTable& terms, const NumberedLanguage& language, const Context& context,
                             const Candidate& step);

}  // namespace hotpack::learn
