// From an engine's data and settings to a model and its scores, or to frequent queries.
#pragma once

#include "hotpack/features.hpp"
#include "runtime/learn/bias/bias.hpp"

namespace hotpack::learn {

// See Engine::learn and Engine::features.
Learned learn(Evaluator& engine, const LearnOptions& options, const Warn& warn);
Features find_features(Evaluator& engine, const FeatureOptions& options, const Warn& warn);

// The tables that mention the examples by their one key. Those of the language come first.
std::vector<Term> key_sources(const Problem& problem, const Bias& bias);
// With all that the model needs on other data.
Target portable_target(const KnowledgeBase& knowledge, const Model& model);

}  // namespace hotpack::learn
