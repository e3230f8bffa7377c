// How a node reads, in text and in pictures alike.
#pragma once

#include "hotpack/tree.hpp"

namespace hotpack::tree {

// As in "in(A, B), circle(B)".
std::string goals_text(std::span<const Term> goals);

// As in "pos [80/82]", or "1.25 [82, sd 0.3]".
std::string leaf_text(const Tree& tree, const Tree::Node& leaf);

// The prediction's place among the classes.
std::size_t predicted_class(const Tree& tree, const Tree::Node& node);

}  // namespace hotpack::tree
