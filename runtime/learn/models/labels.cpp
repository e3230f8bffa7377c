#include "runtime/learn/models/labels.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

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

const char* colour_of_class(std::size_t place) {
  constexpr std::array kColours{"#cfe3f5", "#fbdcc0", "#d3ecd0", "#e6d7f0",
                                "#f8efbd", "#f6d0d6", "#cdeeea", "#e2e2e2"};
  return kColours[place % kColours.size()];
}

std::string svg_opening(std::size_t width, std::size_t height, const char* anchor) {
  return fmt::format(
      R"(<svg xmlns="http://www.w3.org/2000/svg" width="{0}" height="{1}" viewBox="0 0 {0} {1}" )"
      R"(font-family="monospace" font-size="13" text-anchor="{2}">)"
      "\n<rect width=\"{0}\" height=\"{1}\" fill=\"#ffffff\"/>\n",
      width, height, anchor);
}

}  // namespace hotpack::tree
