// Sends examples down the trees of a model. They may be in any order, and need not have the argument that is
// predicted. What asks the engine about them throws Error if the model is not about such examples.
#pragma once

#include "runtime/base/bits/bits.hpp"
#include "runtime/learn/data/dataset.hpp"
#include "runtime/learn/data/undecided_tally.hpp"

namespace hotpack::learn {

// See Engine::predict.
ExampleList examples_to_predict(KnowledgeBase& knowledge, const Tree::Target& target,
                                std::optional<std::span<const ExampleNumber>> named);

std::vector<std::size_t> find_leaves(KnowledgeBase& knowledge, const Tree& tree, const ExampleList& examples,
                                     UndecidedTally& undecided);

Predictions predict(KnowledgeBase& knowledge, const Model& model, const ExampleList& examples,
                    UndecidedTally& undecided);

// The two halves of that, for a caller that knows which examples each test covers.
std::vector<double> sum_votes(KnowledgeBase& knowledge, const Ensemble& ensemble,
                              std::span<const runtime::BitRow> covered, std::size_t examples);
Predictions predictions_from(const Ensemble& ensemble, const ExampleList& examples, std::vector<double> sums);

}  // namespace hotpack::learn
