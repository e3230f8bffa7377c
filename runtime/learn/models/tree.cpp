// What makes nodes a tree.
#include "hotpack/tree.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace hotpack {
namespace {

void check_contents(const Tree& tree, std::size_t place) {
  const Tree::Node& node = tree.nodes()[place];
  const std::vector<Term>& classes = tree.target().classes;
  const auto require = [&](bool holds, const char* what) {
    if (!holds) throw Error(fmt::format("node {} must {}", place + 1, what));
  };
  require(node.counts.size() == classes.size(), "have one count for each class");
  require(
      std::ranges::all_of(node.test, [](const Term& goal) { return goal.is_callable() && !goal.is(",", 2); }),
      "have only goals in its test");
  if (tree.is_regression()) {
    require(std::isfinite(node.prediction.as_double().value_or(NAN)) && std::isfinite(node.deviation),
            "predict a number");
  } else {
    require(std::ranges::count(classes, node.prediction) == 1, "predict one of the classes");
    require(std::reduce(node.counts.begin(), node.counts.end()) == node.examples,
            "have counts that add up to its examples");
  }
}

// Returns the place after the subtree.
std::size_t check_subtree(const Tree& tree, std::size_t place, std::size_t depth) {
  if (place >= tree.nodes().size()) throw Error(fmt::format("the tree lacks node {}", place + 1));
  check_contents(tree, place);
  const Tree::Node& node = tree.nodes()[place];
  if (node.is_leaf()) return place + 1;
  if (depth == Tree::kMaxDepth)
    throw Error(fmt::format("a tree may be at most {} tests deep", Tree::kMaxDepth));
  if (node.yes != place + 1 || node.no != check_subtree(tree, node.yes, depth + 1))
    throw Error(fmt::format("the branches of node {} must follow it, yes before no", place + 1));
  return check_subtree(tree, node.no, depth + 1);
}

}  // namespace

Tree::Tree(Target target, std::vector<Node> nodes) : target_(std::move(target)), nodes_(std::move(nodes)) {
  if (!std::ranges::all_of(target_.classes, &Term::is_ground)) throw Error("a class must be ground");
  if (const std::size_t end = check_subtree(*this, 0, 0); end != nodes_.size())
    throw Error(fmt::format("no branch leads to node {}", end + 1));
}

}  // namespace hotpack
