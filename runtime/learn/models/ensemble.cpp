// What makes parts an ensemble.
#include <cmath>

#include "runtime/learn/models/model_parts.hpp"

namespace hotpack {
namespace learn {
namespace {

bool are_finite(std::span<const double> values) {
  return std::ranges::all_of(values, [](double value) { return std::isfinite(value); });
}

bool fits(const Ensemble& ensemble, const Ensemble::Summary& summary) {
  return summary.counts.size() == ensemble.target().classes.size() && std::isfinite(summary.mean) &&
         (ensemble.is_regression() ||
          std::reduce(summary.counts.begin(), summary.counts.end()) == summary.examples);
}

void check_test(const Ensemble& ensemble, std::size_t place) {
  const Ensemble::Test& test = ensemble.tests()[place];
  require_that(!test.goals.empty() && are_goals(test.goals) && fits(ensemble, test.covered) &&
                   test.importance >= 0 && test.importance <= 1,
               "test {} must have goals, an importance from 0 to 1, and a count for each class", place + 1);
  require_that(!test.value || contains(Term::list(test.goals).variables(), *test.value),
               "the value of test {} must be a variable of its goals", place + 1);
  for (const auto& [value, prediction] : test.effects)
    require_that(
        std::isfinite(value.value_or(0)) && prediction.size() == ensemble.outputs() && are_finite(prediction),
        "each effect of test {} must have one number for each output", place + 1);
}

// Moves `node` past the subtree.
void check_member(const Ensemble& ensemble, const Ensemble::Member& tree, std::size_t& node,
                  std::size_t depth) {
  require_that(node < tree.nodes.size(), "it lacks a node");
  const Ensemble::Cut cut = tree.cuts.empty() ? Ensemble::Cut() : tree.cuts[node];
  const auto [test, next] = tree.nodes[node++];
  if (test == Ensemble::Node::kLeaf) {
    require_that(next + ensemble.outputs() <= tree.values.size(),
                 "each leaf must have one value for each output");
    const auto [least, most] = std::ranges::minmax(std::span(tree.values).subspan(next, ensemble.outputs()));
    return require_that(!has_shares(ensemble) || (least >= 0 && most > 0),
                        "its leaves must hold the shares of the classes");
  }
  require_that(test < ensemble.tests().size(), "it names a test that is not there");
  require_that(cut.kind == Ensemble::Cut::Kind::Holds ||
                   (ensemble.tests()[test].value && std::isfinite(cut.threshold)),
               "only a test that has a value may be compared, and only with a number");
  require_that(depth < Tree::kMaxDepth, "it is too deep");
  check_member(ensemble, tree, node, depth + 1);
  require_that(next == node, "the branches of a node must follow it, yes before no");
  check_member(ensemble, tree, node, depth + 1);
}

void check_member(const Ensemble& ensemble, std::size_t place) try {
  const Ensemble::Member& tree = ensemble.trees()[place];
  std::size_t nodes = 0;
  require_that(tree.cuts.empty() || tree.cuts.size() == tree.nodes.size(),
               "it must have a cut for each node, or none");
  check_member(ensemble, tree, nodes, 0);
  require_that(nodes == tree.nodes.size(), "it has nodes that no branch leads to");
  require_that(are_finite(tree.values), "its leaves must hold numbers");
} catch (const Error& error) {
  throw_error("tree {} is not whole: {}", place + 1, error.what());
}

}  // namespace
}  // namespace learn

Ensemble::Ensemble(Parts parts) : parts_(std::make_shared<const Parts>(std::move(parts))) {
  using learn::require_that, learn::fits;
  require_that(method() == Method::Forest || method() == Method::Boost, "an ensemble is a forest or boosted");
  require_that(std::ranges::all_of(target().classes, &Term::is_ground), "a class must be ground");
  require_that(!trees().empty(), "an ensemble must have a tree");
  require_that(base().size() == outputs() && learn::are_finite(base()) &&
                   (!learn::has_shares(*this) || std::ranges::min(base()) > 0),
               "the base must have one number for each output, which in a forest of classes is above 0");
  require_that(fits(*this, training()), "the training examples must have one count for each class");
  for (std::size_t place = 0; place < tests().size(); ++place) learn::check_test(*this, place);
  for (std::size_t place = 0; place < trees().size(); ++place) learn::check_member(*this, place);
}

std::vector<std::size_t> Ensemble::most_important(std::size_t count) const {
  const auto from_top = [&](std::size_t at) { return -tests()[at].importance; };
  return first_of(sorted_by(indices(tests().size()), from_top), count);
}

}  // namespace hotpack
