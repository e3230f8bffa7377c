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

const char* colour_of_class(std::size_t place);

// The start of a picture on white, whose text is anchored at its "start" or its "middle".
std::string svg_opening(std::size_t width, std::size_t height, const char* anchor);

}  // namespace hotpack::tree
