#include "runtime/learn/covering/bottom_search.hpp"

#include <set>

#include "runtime/learn/apply/rule_verdicts.hpp"

namespace hotpack::learn {
namespace {

// A clause is refined by a literal that takes an output of its last one, or by the last literal of a later
// sibling. So each set of literals comes up about once, and one that has failed beside a clause is not tried
// below it.
class BottomSearch {
 public:
  BottomSearch(const BottomClause& bottom, const RuleTask& task, TermTable& terms, Judge& judge)
      : literals_(bottom.literals),
        task_(task),
        settings_(task.settings.rules),
        terms_(terms),
        judge_(judge),
        base_(base_cases(task.knowledge, task.data.target)),
        takers_(bottom.variables),
        is_bound_(bottom.variables) {
    for (Place place = 1; place < literals_.size(); ++place) {
      for (const std::uint32_t variable : literals_[place].inputs) takers_[variable].push_back(place);
    }
    measure_distances();
  }

  void run() {
    const Place head = 0;
    test({}, {&head, 1}, judge_.examples(), kFar);
    while (!open_.empty() && tried_ < settings_.nodes) {
      const std::size_t next = std::get<std::size_t>(open_.extract(open_.begin()).value());
      if (judge_.could_win(nodes_[next].positives, nodes_[next].path.size() + 1)) refine(next);
      while (open_.size() > settings_.openlist.value_or(SIZE_MAX)) open_.erase(std::prev(open_.end()));
    }
  }

 private:
  // Of a literal in the bottom clause.
  using Place = std::uint32_t;
  // The head, and then the goals.
  using Path = absl::InlinedVector<Place, 6>;

  static constexpr std::size_t kFar = SIZE_MAX / 2;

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

  void measure_distances() {
    const BottomClause::Numbers& wanted = literals_.front().inputs;
    distances_.assign(literals_.size(), wanted.empty() ? 0 : kFar);
    std::vector<std::size_t> from_variable(takers_.size(), kFar);
    for (const std::uint32_t variable : wanted) from_variable[variable] = 0;
    for (bool has_changed = !wanted.empty(); std::exchange(has_changed, false);) {
      for (std::size_t place = literals_.size(); place-- > 0;) {
        for (const std::uint32_t variable : literals_[place].outputs) {
          if (from_variable[variable] >= distances_[place]) continue;
          distances_[place] = from_variable[variable];
          has_changed = true;
        }
        for (const std::uint32_t variable : literals_[place].inputs)
          from_variable[variable] = std::min(from_variable[variable], distances_[place] + 1);
      }
    }
    // A goal without inputs may come first.
    distances_.front() = std::min<std::size_t>(distances_.front(), 1);
  }

  void mark_bound(std::span<const Place> path, bool is_bound) {
    for (const Place place : path) {
      for (const std::uint32_t variable : literals_[place].outputs) is_bound_[variable] = is_bound;
    }
  }

  bool has_its_inputs(Place place) const {
    return std::ranges::all_of(literals_[place].inputs,
                               [&](std::uint32_t variable) { return is_bound_[variable]; });
  }

  std::vector<Place> next_literals(std::size_t at) {
    const Path& path = nodes_[at].path;
    std::vector<Place> next;
    for (const std::uint32_t variable : literals_[path.back()].outputs)
      next.insert(next.end(), takers_[variable].begin(), takers_[variable].end());
    for (Place place = 1; path.size() == 1 && place < literals_.size(); ++place) {
      if (literals_[place].inputs.empty()) next.push_back(place);
    }
    std::ranges::sort(next);
    next.erase(std::ranges::unique(next).begin(), next.end());
    mark_bound(path, true);
    std::erase_if(next,
                  [&](Place place) { return !has_its_inputs(place) || std::ranges::count(path, place) > 0; });
    mark_bound(path, false);
    const auto takers = static_cast<std::ptrdiff_t>(next.size());
    for (std::size_t sibling = at + 1; sibling < nodes_[at].siblings_end; ++sibling) {
      const Place place = nodes_[sibling].path.back();
      if (!std::binary_search(next.begin(), next.begin() + takers, place)) next.push_back(place);
    }
    return next;
  }

  void refine(std::size_t at) {
    const Node node = nodes_[at];
    test(node.path, next_literals(at), node.coverage.covered(node.row), node.distance);
  }

  static Path longer(Path path, Place last) {
    path.push_back(last);
    return path;
  }

  TermIds goals_of(const Path& path) const {
    TermIds goals;
    for (const Place place : std::span(path).subspan(1)) goals.push_back(literals_[place].goal);
    return goals;
  }

  RuleSet::Rule rule_of(const Path& path) const {
    return tidy_rule(terms_.term(literals_.front().goal), terms_.terms(goals_of(path)));
  }

  // As one pack, unless some are recursive.
  Coverage cover(std::span<const Path> paths, const ExampleList& examples) {
    const auto is_recursive = [&](const Path& path) {
      return std::ranges::any_of(path, [&](Place place) { return literals_[place].is_recursive; });
    };
    const std::optional<TermId> head =
        task_.data.target.head ? std::optional(literals_.front().goal) : std::nullopt;
    QueryList queries(terms_, head);
    const TermIds nothing{terms_.add_ground(Term::atom("true"))};
    for (const Path& path : paths) queries.add(path.size() > 1 ? goals_of(path) : nothing);
    if (std::ranges::none_of(paths, is_recursive)) {
      Coverage coverage = task_.knowledge.cover_candidates(queries, examples, task_.watch.checking());
      task_.undecided.add(coverage, [&](std::size_t at) { return queries.term(at).clause_text(); });
      return coverage;
    }
    const auto query_at = [&](std::size_t at) {
      if (!is_recursive(paths[at])) return queries.term(at);
      std::vector<RuleSet::Rule> rules(judge_.earlier().begin(), judge_.earlier().end());
      rules.push_back(rule_of(paths[at]));
      return program_for_rule(rules, judge_.earlier().size(), base_);
    };
    return task_.knowledge.cover_with({paths.size(), query_at}, examples,
                                      task_.watch.checking({.max_inferences = settings_.program_inferences}));
  }

  // Tests the parent with each of the literals, on the parent's examples.
  void test(const Path& parent, std::span<const Place> literals, const ExampleList& examples,
            std::size_t distance) {
    std::vector<Path> paths;
    for (const Place place : literals) {
      Path path = longer(parent, place);
      if (path.size() + std::min(distance, distances_[place]) > judge_.standards().length) continue;
      if (!parent.empty() && tried_++ >= settings_.nodes) break;
      if (parent.empty() || !judge_.is_pruned([&] { return rule_of(path); }))
        paths.push_back(std::move(path));
    }
    if (paths.empty()) return;
    const Coverage coverage = cover(paths, examples);
    const runtime::Bits is_positive = judge_.positives_among(examples);
    const std::size_t first = nodes_.size();
    for (std::size_t row = 0; row < paths.size(); ++row) {
      const Path& path = paths[row];
      const std::size_t positives = runtime::count_common(coverage.bits(row), is_positive);
      consider({path, positives, std::min(distance, distances_[path.back()]), coverage, row});
    }
    for (Node& node : std::span(nodes_).subspan(first)) node.siblings_end = nodes_.size();
  }

  void consider(Node node) {
    const std::size_t length = node.path.size();
    if (!judge_.could_win(node.positives, length)) return;
    const Judge::MakeRule make = [&] { return rule_of(node.path); };
    const Tally tally{node.positives, node.coverage.covered_count(node.row) - node.positives, length};
    const double merit = judge_.merit(tally, make);
    mark_bound(node.path, true);
    const bool gives_outputs = has_its_inputs(0);
    mark_bound(node.path, false);
    if (gives_outputs && (length > 1 || !judge_.is_pruned(make))) judge_.offer(tally, merit, make);
    if (length == judge_.standards().length) return;
    const auto depth = static_cast<double>(length);
    if (settings_.order == SearchOrder::BestFirst) {
      open_.emplace(-merit, depth, nodes_.size());
    } else {
      open_.emplace(settings_.order == SearchOrder::BreadthFirst ? depth : -depth, -merit, nodes_.size());
    }
    nodes_.push_back(std::move(node));
  }

  const std::vector<BottomClause::Literal>& literals_;
  const RuleTask& task_;
  const RuleSettings& settings_;
  TermTable& terms_;
  Judge& judge_;
  std::vector<RuleSet::Rule> base_;
  // By variable: the goals that take it as an input.
  std::vector<std::vector<Place>> takers_;
  // All false between uses.
  std::vector<bool> is_bound_;
  // By literal, as Node::distance.
  std::vector<std::size_t> distances_;
  std::vector<Node> nodes_;
  // Two keys, and the place of a node. The least is refined next.
  std::set<std::tuple<double, double, std::size_t>> open_;
  std::size_t tried_ = 0;
};

}  // namespace

void search_under(const BottomClause& bottom, const RuleTask& task, TermTable& terms, Judge& judge) {
  BottomSearch(bottom, task, terms, judge).run();
}

}  // namespace hotpack::learn
