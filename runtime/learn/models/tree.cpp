// What makes nodes a tree, and what its tests mean.
#include <cmath>

#include "runtime/learn/hypothesis/parts.hpp"
#include "runtime/learn/models/model_parts.hpp"

namespace hotpack {
namespace learn {
namespace {

void check_contents(const Tree& tree, std::size_t place) {
  const Tree::Node& node = tree.nodes()[place];
  const std::vector<Term>& classes = tree.target().classes;
  const auto require = [&](bool holds, const char* what) {
    require_that(holds, "node {} must {}", place + 1, what);
  };
  require(node.counts.size() == classes.size(), "have one count for each class");
  const auto is_share = [](double share) { return share >= 0 && share <= 1; };
  require(node.shares.empty() ||
              (node.shares.size() == classes.size() && std::ranges::all_of(node.shares, is_share)),
          "have a share from 0 to 1 for each class, or none");
  require(are_goals(node.test), "have only goals in its test");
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
  if (place >= tree.nodes().size()) throw_error("the tree lacks node {}", place + 1);
  check_contents(tree, place);
  const Tree::Node& node = tree.nodes()[place];
  if (node.is_leaf()) return place + 1;
  if (depth == Tree::kMaxDepth) throw_error("a tree may be at most {} tests deep", Tree::kMaxDepth);
  if (node.yes != place + 1 || node.no != check_subtree(tree, node.yes, depth + 1))
    throw_error("the branches of node {} must follow it, yes before no", place + 1);
  return check_subtree(tree, node.no, depth + 1);
}

// The goals of the yes-branches that lead to a node.
struct Path {
  // The place of a variable is its number.
  std::vector<Term> variables;
  Parts parts{variables.size()};
  std::vector<Term> goals = {};
};

void add_whole_tests(const Tree& tree, std::size_t place, Path path, std::vector<std::vector<Term>>& tests) {
  const Tree::Node& node = tree.nodes()[place];
  if (node.is_leaf()) return;
  add_whole_tests(tree, node.no, path, tests);
  const auto numbers_in = [&](const Term& term) {
    return transformed(term.variables(), [&](const Term& one) { return index_adding(path.variables, one); });
  };
  tests[place] = path.parts.linked_to(path.goals, numbers_in(Term::list(node.test)));
  append(tests[place], node.test);
  for (const Term& goal : node.test) path.parts.add(numbers_in(path.goals.emplace_back(goal)));
  add_whole_tests(tree, node.yes, std::move(path), tests);
}

}  // namespace

std::vector<std::vector<Term>> whole_tests(const Tree& tree) {
  std::vector<std::vector<Term>> tests(tree.nodes().size());
  add_whole_tests(tree, 0, {tree.target().head.value_or(Term()).variables()}, tests);
  return tests;
}

}  // namespace learn

Tree::Tree(Target target, std::vector<Node> nodes) : target_(std::move(target)), nodes_(std::move(nodes)) {
  if (!std::ranges::all_of(target_.classes, &Term::is_ground)) throw Error("a class must be ground");
  if (const std::size_t end = learn::check_subtree(*this, 0, 0); end != nodes_.size())
    learn::throw_error("no branch leads to node {}", end + 1);
}

}  // namespace hotpack
