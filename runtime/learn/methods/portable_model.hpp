// Gives a model what it needs in order to be applied to other data: the background rules that its tests call,
// in its schema the columns that it reads, and what double quotes meant.
#pragma once

#include "runtime/learn/data/settings.hpp"

namespace hotpack::learn {

Model portable_model(const KnowledgeBase& knowledge, const Settings& settings, const Model& model);

}  // namespace hotpack::learn
