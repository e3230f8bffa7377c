#include "runtime/learn/models/labels.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace hotpack::tree {

std::string goals_text(std::span<const Term> goals) {
  std::string text;
  for (const Term& goal : goals) text += (text.empty() ? "" : ", ") + goal.argument_text();
  return text;
}

std::string leaf_text(const Tree& tree, const Tree::Node& leaf) {
  if (tree.is_regression())
    return fmt::format("{:.5g} [{}, sd {:.3g}]", leaf.prediction.as_double().value_or(0), leaf.examples,
                       leaf.deviation);
  return fmt::format("{} [{}/{}]", leaf.prediction.text(), leaf.counts[predicted_class(tree, leaf)],
                     leaf.examples);
}

std::size_t predicted_class(const Tree& tree, const Tree::Node& node) {
  const std::vector<Term>& classes = tree.target().classes;
  return static_cast<std::size_t>(std::ranges::find(classes, node.prediction) - classes.begin());
}

}  // namespace hotpack::tree
