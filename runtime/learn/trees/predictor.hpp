// Sends examples down a tree.
#pragma once

#include "runtime/learn/data/dataset.hpp"
#include "runtime/learn/data/undecided_tally.hpp"

namespace hotpack::learn {

// The leaf of each example, in their order. They need not have the argument that is predicted.
// Throws Error for examples that the tree is not about.
std::vector<std::size_t> find_leaves(KnowledgeBase& knowledge, const Tree& tree, const ExampleList& examples,
                                     UndecidedTally& undecided);

// See Engine::predict.
std::vector<Prediction> predict(KnowledgeBase& knowledge, const Tree& tree,
                                std::optional<std::span<const ExampleNumber>> examples, const Warn& warn);

}  // namespace hotpack::learn
