// A language for data that has none.
#pragma once

#include "runtime/learn/data/dataset.hpp"

namespace hotpack::learn {

// As the text of an ACE settings file.
std::string derive_language(KnowledgeBase& knowledge, const Settings& settings, const Dataset& data);

}  // namespace hotpack::learn
