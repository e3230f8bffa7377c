// Aleph's search for one rule, among the literals of a bottom clause.
#include "runtime/learn/learners/rules/covering/best_rule.hpp"

namespace hotpack::learn {
namespace {

// A clause is refined by a literal that takes an output of its last one, or by a later sibling's last. So
// each set of literals comes up about once, and one that has failed beside a clause is not tried below it.
class BottomSearch {
 public:
  BottomSearch(const BottomClause& bottom, const RuleTask& task, BestRule& best)
      : bottom_(bottom), task_(task), best_(best) {}

  void run() {
    test({}, {0}, best_.examples(), BottomClause::kFar);
    while (!open_.empty() && tried_ < settings_.nodes) {
      const std::size_t next = std::get<std::size_t>(open_.extract(open_.begin()).value());
      if (best_.could_win(nodes_[next].positives, nodes_[next].path.size() + 1)) refine(next);
      while (open_.size() > settings_.openlist.value_or(SIZE_MAX)) open_.erase(std::prev(open_.end()));
    }
  }

 private:
  using Path = BottomClause::Path;

  struct Node {
    Path path;
    std::size_t positives;
    // How many more goals it needs at least, to reach an output of the head.
    std::size_t distance;
    // Its examples are this row's.
    Coverage coverage;
    std::size_t row;
    // The place after its last sibling.
    std::size_t siblings_end = 0;
  };

  void refine(std::size_t at) {
    const Node node = nodes_[at];
    const std::vector<std::uint32_t> takers = bottom_.refine(node.path);
    std::vector<std::uint32_t> next = takers;
    for (std::size_t sibling = at + 1; sibling < node.siblings_end; ++sibling) {
      if (const std::uint32_t place = nodes_[sibling].path.back(); !std::ranges::binary_search(takers, place))
        next.push_back(place);
    }
    test(node.path, next, node.coverage.covered(node.row), node.distance);
  }

  // As one pack, unless some are recursive.
  Coverage cover(std::span<const Path> paths, std::span<const Clause> clauses, const ExampleList& examples) {
    const auto is_recursive = [&](const Path& path) {
      return std::ranges::any_of(path,
                                 [&](std::uint32_t place) { return bottom_.literals[place].is_recursive; });
    };
    if (std::ranges::none_of(paths, is_recursive)) return task_.engine.cover(clauses, examples);
    const auto query_at = [&](std::size_t at) {
      if (!is_recursive(paths[at])) return query_of(task_.terms, clauses[at]);
      Rules rules = best_.earlier();
      rules.push_back(rule_of(task_.terms, clauses[at]));
      return recursive_query({rules.back()}, base_, rules);
    };
    return task_.engine.ask(transformed(indices(paths.size()), query_at), examples,
                            {.max_inferences = settings_.program_inferences});
  }

  // Tests the parent with each of the literals, on the parent's examples.
  void test(const Path& parent, const std::vector<std::uint32_t>& literals, const ExampleList& examples,
            std::size_t distance) {
    const auto distance_after = [&](std::uint32_t place) {
      return std::min(distance, bottom_.literals[place].distance);
    };
    std::vector<Path> paths;
    std::vector<Clause> clauses;
    for (const std::uint32_t place : literals) {
      if (parent.size() + 1 + distance_after(place) > best_.max_length()) continue;
      if (!parent.empty() && tried_++ >= settings_.nodes) break;
      Path path = parent;
      path.push_back(place);
      Clause clause = bottom_.clause_of(path);
      if (!parent.empty() && best_.is_pruned(clause)) continue;
      paths.push_back(std::move(path));
      clauses.push_back(std::move(clause));
    }
    if (paths.empty()) return;
    const Coverage coverage = cover(paths, clauses, examples);
    const std::size_t first = nodes_.size();
    for (std::size_t row = 0; const Tally& tally : best_.tallies_of(coverage, parent.size() + 1)) {
      if (best_.could_win(tally.positives, tally.length))
        consider({paths[row], tally.positives, distance_after(paths[row].back()), coverage, row},
                 clauses[row], tally);
      ++row;
    }
    for (Node& node : std::span(nodes_).subspan(first)) node.siblings_end = nodes_.size();
  }

  void consider(Node node, const Clause& clause, const Tally& tally) {
    const double score = best_.score(clause, tally);
    const bool gives_outputs = bottom_.has_inputs_of(node.path, 0);
    if (gives_outputs && (tally.length > 1 || !best_.is_pruned(clause))) best_.offer(clause, tally, score);
    if (tally.length == best_.max_length()) return;
    const double depth =
        static_cast<double>(tally.length) * (settings_.search == SearchOrder::DepthFirst ? -1 : 1);
    const bool is_by_score = settings_.search == SearchOrder::BestFirst;
    open_.emplace(is_by_score ? -score : depth, is_by_score ? depth : -score, nodes_.size());
    nodes_.push_back(std::move(node));
  }

  const BottomClause& bottom_;
  const RuleTask& task_;
  const Settings& settings_ = task_.settings;
  BestRule& best_;
  Rules base_ = base_cases(task_.engine, task_.data.target);
  std::vector<Node> nodes_;
  // Two keys, and the place of a node. The least is refined next.
  std::set<std::tuple<double, double, std::size_t>> open_;
  std::size_t tried_ = 0;
};

}  // namespace

void search_under(const BottomClause& bottom, const RuleTask& task, BestRule& best) {
  BottomSearch(bottom, task, best).run();
}

}  // namespace hotpack::learn
