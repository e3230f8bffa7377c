// Finds the constants and thresholds of the modes that follow a schema.
#pragma once

#include "runtime/learn/language/language.hpp"

namespace hotpack::learn {

// They come from these examples alone, and from the rows that those can see.
Language with_column_constants(Language language, KnowledgeBase& knowledge, const Settings& settings,
                               const Dataset& data, const ExampleList& examples);

}  // namespace hotpack::learn
