#include "runtime/learn/trees/grower.hpp"

#include <algorithm>

#include "runtime/learn/data/impurity.hpp"
#include "runtime/learn/language/thresholds.hpp"
#include "runtime/learn/trees/pruning.hpp"

namespace hotpack::learn {

Tree Grower::grow(const Language& language, const ExampleList& examples) {
  // Thresholds come from these examples alone, so that a fold learns nothing from its test set.
  language_ = with_thresholds(language, knowledge_, settings_, data_, examples);
  nodes_.clear();
  add_subtree({tree::Path(data_.target.head), data_.keys, {}}, examples, 0);
  return {data_.target, data_.is_regression() ? nodes_ : prune(nodes_, settings_)};
}

void Grower::add_subtree(const Context& context, const ExampleList& examples, std::size_t depth) {
  const std::size_t here = nodes_.size();
  nodes_.push_back(leaf_for(data_, examples));
  const std::optional<Split> split = depth == settings_.max_depth || is_settled(nodes_[here])
                                         ? std::nullopt
                                         : best_split(context, examples, nodes_[here]);
  if (!split) {
    done_ += examples.size();
    return report_progress();
  }
  nodes_[here].test = split->test.goals;
  nodes_[here].yes = nodes_.size();
  add_subtree(context.after(split->test), split->yes, depth + 1);
  ExampleList no;
  std::ranges::set_difference(examples, split->yes, std::back_inserter(no));
  nodes_[here].no = nodes_.size();
  add_subtree(context, no, depth + 1);
}

bool Grower::is_settled(const Tree::Node& node) const {
  if (node.examples / 2 < settings_.minimal_cases) return true;
  if (data_.is_regression()) return node.deviation == 0;
  return static_cast<double>(std::ranges::max(node.counts)) >=
         settings_.accuracy * static_cast<double>(node.examples);
}

std::optional<Grower::Split> Grower::best_split(const Context& context, const ExampleList& examples,
                                                const Tree::Node& node) {
  // Qualities that differ by rounding alone are a tie, which the first candidate wins.
  constexpr double kClearlyBetter = 1 + 1e-9;
  std::vector<Candidate> candidates =
      candidates_for(knowledge_, settings_, data_, language_, context, examples);
  if (candidates.empty()) return std::nullopt;
  const auto query_at = [&](std::size_t at) { return context.path.query_for(candidates[at].goals); };
  const Coverage coverage = knowledge_.cover(
      {candidates.size(), query_at, true, [&](double /*of_batch*/) { report_progress(); }}, examples);
  undecided_.add(coverage, [&](std::size_t at) { return knowledge_.query_text(query_at(at)); });

  const SplitCriterion criterion(data_, settings_, examples, node);
  std::size_t best = 0;
  double best_quality = 0;
  for (std::size_t at = 0; at < candidates.size(); ++at) {
    if (const double quality = criterion.quality(coverage.bits(at));
        quality > best_quality * kClearlyBetter) {
      best = at;
      best_quality = quality;
    }
  }
  if (best_quality == 0 || !criterion.is_significant(best_quality)) return std::nullopt;
  return Split{std::move(candidates[best]), coverage.covered(best)};
}

void Grower::report_progress() const {
  if (options_.on_progress) options_.on_progress(static_cast<double>(done_) / static_cast<double>(work_));
}

}  // namespace hotpack::learn
