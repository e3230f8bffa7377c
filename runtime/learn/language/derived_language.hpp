// A language for data that has none.
#pragma once

#include "runtime/learn/data/dataset.hpp"

namespace hotpack::learn {

// The one that it would follow. Without `data`, there are no examples.
Schema schema_for_language(KnowledgeBase& knowledge, const Settings& settings, const Dataset* data);

// As the text of an ACE settings file. The facts must have the target's schema.
std::string derive_language(KnowledgeBase& knowledge, const Settings& settings, const Dataset& data,
                            const Warn& warn);

}  // namespace hotpack::learn
