// Where a saved model can look for the examples of data that does not list them.
#pragma once

#include "runtime/learn/language/language.hpp"

namespace hotpack::learn {

// The tables that mention the examples by their one key. Those of the language come first.
std::vector<Term> key_sources(KnowledgeBase& knowledge, const Dataset& data, const Language& language);

}  // namespace hotpack::learn
