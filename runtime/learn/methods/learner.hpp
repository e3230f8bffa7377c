// From an engine's data and settings to a model and its scores, or to frequent queries.
#pragma once

#include "hotpack/features.hpp"
#include "runtime/learn/data/settings.hpp"

namespace hotpack::learn {

// See Engine::learn and Engine::features.
Learned learn(KnowledgeBase& knowledge, const LearnOptions& options, const Warn& warn);
Features find_features(KnowledgeBase& knowledge, const FeatureOptions& options, const Warn& warn);

}  // namespace hotpack::learn
