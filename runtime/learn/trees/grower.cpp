#include "runtime/learn/trees/grower.hpp"

#include <algorithm>

#include "runtime/learn/data/impurity.hpp"
#include "runtime/learn/trees/pruning.hpp"

namespace hotpack::learn {
namespace {

struct Grower {
  struct Split {
    Candidate test;
    ExampleList yes;
  };

  // `unsaid` are the goals of the language's root that no test above has needed.
  void add_subtree(const Context& context, std::span<const TermId> unsaid, const ExampleList& examples,
                   std::size_t depth) {
    const std::size_t here = nodes.size();
    nodes.push_back(leaf_for(data, examples));
    std::optional<Split> split;
    if (depth != settings.max_depth.value_or(Tree::kMaxDepth) && !is_settled(nodes[here]))
      limit.allows([&] { split = best_split(context, examples, nodes[here]); });
    if (!split) {
      done += examples.size();
      return report_progress();
    }
    const auto needed = context.goals_for(split->test.goals);
    TermIds test;
    TermIds still_unsaid;
    for (const TermId goal : unsaid)
      (std::ranges::count(needed, goal) > 0 ? test : still_unsaid).push_back(goal);
    test.insert(test.end(), split->test.goals.begin(), split->test.goals.end());
    nodes[here].test = refiner.terms().terms(test);
    nodes[here].yes = nodes.size();
    add_subtree(context.after(split->test), still_unsaid, split->yes, depth + 1);
    nodes[here].no = nodes.size();
    add_subtree(context, unsaid, without(examples, split->yes), depth + 1);
  }

  bool is_settled(const Tree::Node& node) const {
    if (node.examples / 2 < minimal_cases_of_tree(settings)) return true;
    if (data.is_regression()) return node.deviation == 0;
    return static_cast<double>(std::ranges::max(node.counts)) >=
           settings.accuracy * static_cast<double>(node.examples);
  }

  std::optional<Split> best_split(const Context& context, const ExampleList& examples,
                                  const Tree::Node& node) {
    std::vector<Candidate> candidates = refiner.refine(context, examples, {});
    if (candidates.empty()) return std::nullopt;
    const QueryList queries = refiner.queries_for(context, candidates);
    const Coverage coverage = knowledge.cover_candidates(
        queries, examples, {.on_progress = [&](double /*of_batch*/) { report_progress(); }});
    undecided.add(coverage, [&](std::size_t at) { return knowledge.query_text(queries.term(at)); });

    const SplitCriterion criterion(data, settings, examples, node);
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

  void report_progress() const {
    on_progress(static_cast<double>(done) / static_cast<double>(nodes.front().examples));
  }

  KnowledgeBase& knowledge;
  const Settings& settings;
  const Dataset& data;
  Refiner& refiner;
  TimeLimit& limit;
  const ProgressHandler& on_progress;
  UndecidedTally& undecided;
  // The examples that have reached a leaf.
  std::size_t done = 0;
  std::vector<Tree::Node> nodes = {};
};

}  // namespace

Tree grow_tree(KnowledgeBase& knowledge, const Settings& settings, const Dataset& data, Refiner& refiner,
               const ExampleList& examples, TimeLimit& limit, const ProgressHandler& on_progress,
               UndecidedTally& undecided) {
  Grower grower{knowledge, settings, data, refiner, limit, on_progress, undecided};
  grower.add_subtree(refiner.start(), refiner.start().goals(), examples, 0);
  return {data.target, data.is_regression() ? grower.nodes : prune(grower.nodes, settings)};
}

}  // namespace hotpack::learn
