// ACE's root(...): the goals that every path begins with.
#pragma once

#include "runtime/learn/language/language.hpp"

namespace hotpack::learn {

// Fills the language's root and its variables; its modes must be there, since they may give the types.
// A goal that would give the class away is left out, with a warning. Throws InputError.
void read_root(Language& language, const KnowledgeBase& knowledge, const Settings& settings,
               const Dataset& data, const Warn& warn);

}  // namespace hotpack::learn
