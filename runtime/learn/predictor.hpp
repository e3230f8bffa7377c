// Sends examples down a tree.
#pragma once

#include "runtime/learn/dataset.hpp"
#include "runtime/learn/undecided_tally.hpp"

namespace hotpack::learn {

// The leaf of each example, in their order. They need not have the argument that is predicted.
// Throws Error for examples that the tree is not about.
std::vector<std::size_t> find_leaves(Engine& engine, const Tree& tree, const Examples& examples,
                                     UndecidedTally& undecided);

// See Engine::predict.
std::vector<Prediction> predict(Engine& engine, const Tree& tree,
                                std::optional<std::span<const ExampleNumber>> examples, const Warn& warn);

}  // namespace hotpack::learn
