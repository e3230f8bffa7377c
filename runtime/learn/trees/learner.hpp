// From an engine's data and settings to a tree and its scores.
#pragma once

#include "runtime/learn/data/settings.hpp"

namespace hotpack::learn {

// See Engine::learn.
Learned learn(KnowledgeBase& knowledge, const LearnOptions& options, const Warn& warn);

}  // namespace hotpack::learn
