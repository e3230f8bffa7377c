// Replaces subtrees by leaves, from the bottom up, where they do not earn their tests.
// C4.5's raising of a branch is left out: its goals may need the variables of the test above.
#pragma once

#include "runtime/learn/settings/settings.hpp"

namespace hotpack::learn {

// C4.5's pessimistic estimate of the errors of a leaf that gets `errors` of its training examples wrong.
double estimated_errors(std::size_t examples, std::size_t errors, double confidence);

// For the nodes of a classification tree.
std::vector<Tree::Node> prune(const std::vector<Tree::Node>& nodes, const Settings& settings);

}  // namespace hotpack::learn
