#include "runtime/learn/grower.hpp"

#include <algorithm>

#include "runtime/learn/impurity.hpp"
#include "runtime/learn/pruning.hpp"
#include "runtime/learn/thresholds.hpp"

namespace hotpack::learn {

Tree Grower::grow(const Language& language, const Examples& examples) {
  // Thresholds come from these examples alone, so that a fold learns nothing from its test set.
  language_ = with_thresholds(language, engine_, settings_, data_, examples);
  nodes_.clear();
  add_subtree({tree::Path(data_.target.head), data_.keys, {}}, examples, 0);
  return {data_.target, data_.is_regression() ? nodes_ : prune(nodes_, settings_)};
}

void Grower::add_subtree(const Context& context, const Examples& examples, std::size_t depth) {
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
  Examples no;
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

std::optional<Grower::Split> Grower::best_split(const Context& context, const Examples& examples,
                                                const Tree::Node& node) {
  // Qualities that differ by rounding alone are a tie, which the first candidate wins.
  constexpr double kClearlyBetter = 1 + 1e-9;
  std::vector<Candidate> candidates = candidates_for(engine_, settings_, data_, language_, context, examples);
  if (candidates.empty()) return std::nullopt;
  Batch batch = engine_.batch();
  batch.select(examples);
  for (const Candidate& candidate : candidates) batch.add(context.path.query_for(candidate.goals));
  if (options_.on_batch) options_.on_batch(batch);
  const Coverage coverage =
      engine_.cover(batch, {.on_progress = [&](double /*of_batch*/) { report_progress(); }});
  undecided_.add(batch, coverage);

  const Judge judge(data_, settings_, examples, node);
  std::size_t best = 0;
  double best_quality = 0;
  for (std::size_t at = 0; at < candidates.size(); ++at) {
    if (const double quality = judge.quality(coverage.bits(at)); quality > best_quality * kClearlyBetter) {
      best = at;
      best_quality = quality;
    }
  }
  if (best_quality == 0 || !judge.is_significant(best_quality)) return std::nullopt;
  return Split{std::move(candidates[best]), coverage.covered(best)};
}

void Grower::report_progress() const {
  if (options_.on_progress) options_.on_progress(static_cast<double>(done_) / static_cast<double>(work_));
}

}  // namespace hotpack::learn
