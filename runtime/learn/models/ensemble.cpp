// What makes parts an ensemble.
#include "hotpack/ensemble.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace hotpack {
namespace {

void require_that(bool holds, const char* what) {
  if (!holds) throw Error(what);
}

bool are_finite(std::span<const double> values) {
  return std::ranges::all_of(values, [](double value) { return std::isfinite(value); });
}

bool fits(const Ensemble& ensemble, const Ensemble::Summary& summary) {
  return summary.counts.size() == ensemble.target().classes.size() && std::isfinite(summary.mean) &&
         (ensemble.is_regression() ||
          std::reduce(summary.counts.begin(), summary.counts.end()) == summary.examples);
}

bool are_odds(std::span<const double> values) {
  return std::ranges::min(values) >= 0 && std::ranges::max(values) > 0;
}

class MemberCheck {
 public:
  MemberCheck(const Ensemble& ensemble, const Ensemble::Member& member)
      : ensemble_(ensemble), member_(member) {}

  void run() {
    check_subtree(0);
    require_that(node_ == member_.nodes.size() && value_ == member_.values.size(),
                 "it has nodes or values that no branch leads to");
    require_that(are_finite(member_.values), "its leaves must hold numbers");
  }

 private:
  void check_subtree(std::size_t depth) {
    require_that(node_ < member_.nodes.size(), "it lacks a node");
    const Ensemble::Node node = member_.nodes[node_++];
    if (node.is_leaf()) return check_leaf(node);
    require_that(node.test < ensemble_.tests().size(), "it names a test that is not there");
    require_that(depth < Tree::kMaxDepth, "it is too deep");
    check_subtree(depth + 1);
    require_that(node.next == node_, "the branches of a node must follow it, yes before no");
    check_subtree(depth + 1);
  }

  void check_leaf(Ensemble::Node leaf) {
    value_ += ensemble_.outputs();
    require_that(leaf.next + ensemble_.outputs() == value_ && value_ <= member_.values.size(),
                 "each leaf must have one value for each output");
    require_that(ensemble_.method() != Method::Forest || ensemble_.is_regression() ||
                     are_odds(std::span(member_.values).subspan(leaf.next, ensemble_.outputs())),
                 "its leaves must hold the shares of the classes");
  }

  const Ensemble& ensemble_;
  const Ensemble::Member& member_;
  std::size_t node_ = 0;
  std::size_t value_ = 0;
};

}  // namespace

Ensemble::Ensemble(Parts parts) : parts_(std::make_shared<const Parts>(std::move(parts))) {
  require_that(method() == Method::Forest || method() == Method::Boost, "an ensemble is a forest or boosted");
  require_that(std::ranges::all_of(target().classes, &Term::is_ground), "a class must be ground");
  require_that(!trees().empty(), "an ensemble must have a tree");
  require_that(base().size() == outputs() && are_finite(base()) &&
                   (method() != Method::Forest || is_regression() || std::ranges::min(base()) > 0),
               "the base must have one number for each output, which in a forest of classes is above 0");
  require_that(fits(*this, training()), "the training examples must have one count for each class");
  for (const Test& test : tests()) {
    const auto is_goal = [](const Term& goal) { return goal.is_callable() && !goal.is(",", 2); };
    if (test.goals.empty() || !std::ranges::all_of(test.goals, is_goal) || !fits(*this, test.covered) ||
        std::isnan(test.importance) || test.importance < 0 || test.importance > 1)
      throw Error(
          fmt::format("test {} must have goals, an importance from 0 to 1, and a count for each class",
                      &test - tests().data() + 1));
  }
  for (std::size_t place = 0; place < trees().size(); ++place) {
    try {
      MemberCheck(*this, trees()[place]).run();
    } catch (const Error& error) {
      throw Error(fmt::format("tree {} is not whole: {}", place + 1, error.what()));
    }
  }
}

std::vector<std::size_t> Ensemble::most_important(std::size_t count) const {
  std::vector<std::size_t> places(tests().size());
  std::iota(places.begin(), places.end(), 0);
  std::ranges::stable_sort(places, std::greater<>(), [&](std::size_t at) { return tests()[at].importance; });
  places.resize(std::min(count, places.size()));
  return places;
}

}  // namespace hotpack
