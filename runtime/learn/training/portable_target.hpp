// Gives a model what it needs in order to be applied to other data: where to look for the examples, the
// background rules that its tests call, in its schema the columns that it reads, and what double quotes
// meant.
#pragma once

#include "runtime/learn/bias/bias.hpp"

namespace hotpack::learn {

// The tables that mention the examples by their one key. Those of the language come first.
std::vector<Term> key_sources(const Problem& problem, const Bias& bias);
Target portable_target(const KnowledgeBase& knowledge, const Model& model);

}  // namespace hotpack::learn
