#include "runtime/learn/links/path_search.hpp"

namespace hotpack::learn::links {
namespace {

// These three are for one head, and are multiplied by its effort.
constexpr std::size_t kSampledFacts = 200;
constexpr std::size_t kSampledStarts = 100;
constexpr std::size_t kUsualRules = 100;
constexpr std::size_t kStopsPerLevel = 600;
constexpr std::size_t kMeetingsPerFact = 1000;
constexpr float kLeastConfidence = 0.005F;

// A head that has more of the graph gets more of the work.
std::size_t effort_for(const Graph& graph, Step head) {
  constexpr std::size_t kEffortShared = 60;
  return 1 + (kEffortShared * graph.fact_count(head) / std::max<std::size_t>(graph.edge_count(), 1));
}

bool is_hopeless(const PathRule& rule) { return confidence(rule.hits + 1, rule.tries) < kLeastConfidence; }

}  // namespace

std::size_t usual_path_length(const Graph& graph) {
  // The geometric mean of the edges at the end of an edge, on which a few hubs have little effect.
  double logarithms = 0;
  for (Node node = 0; node < graph.node_count(); ++node) {
    const auto degree = static_cast<double>(graph.edges(node).size());
    logarithms += degree * std::log(std::max(degree, 1.0));
  }
  const double branching =
      std::max(logarithms / static_cast<double>(std::max<std::size_t>(graph.edge_count(), 1)), 1.0);
  constexpr double kLogOfWays = 12;
  return std::clamp<std::size_t>(static_cast<std::size_t>(kLogOfWays / branching), 3, 5);
}

void PathSearch::spread(Node from, Node other_end, std::size_t depth, std::vector<Stop>& stops,
                        Random& random) const {
  stops.assign(1, {from});
  for (std::size_t first = 0, level = 0; level < depth && first < stops.size(); ++level) {
    const std::size_t end = stops.size();
    // What a stop with few edges leaves over goes to the next.
    for (std::size_t at = first; at < end; ++at) {
      const Stop stop = stops[at];
      const std::size_t room = kStopsPerLevel - std::min(stops.size() - end, kStopsPerLevel);
      const auto edges = graph_.edges(stop.node);
      const std::size_t most = std::max<std::size_t>(std::min(room, 3 * room / (end - at)), 1);
      const std::size_t skipped = edges.size() > most ? random.below((edges.size() / most) + 1) : 0;
      graphs::for_sample(edges.subspan(skipped), most, [&](const Graph::Edge& edge) {
        if (edge.to == from || edge.to == other_end || edge.to == stop.node ||
            edge.to == stops[stop.previous].node)
          return;
        stops.push_back({edge.to, edge.step, static_cast<std::uint32_t>(at), stop.depth + 1});
      });
    }
    first = end;
  }
}

void PathSearch::meet(Node start, Node end, float answers, Random& random) {
  spread(start, end, (limits_.length + 1) / 2, from_start_, random);
  spread(end, start, limits_.length / 2, from_end_, random);
  marks_.clear();
  // Backwards, so that the shortest ways are met first.
  for (auto at = static_cast<std::uint32_t>(from_start_.size()); at-- > 1;) {
    Stop& stop = from_start_[at];
    stop.same_node = marks_.add(stop.node) ? 0 : last_stops_[stop.node];
    last_stops_[stop.node] = at;
  }
  std::size_t meetings = 0;
  for (std::size_t back = 1; back < from_end_.size() && meetings < kMeetingsPerFact; ++back) {
    const Stop& late = from_end_[back];
    for (std::size_t out = marks_.has(late.node) ? last_stops_[late.node] : 0; out != 0;
         out = from_start_[out].same_node) {
      const Stop& early = from_start_[out];
      // A path is met only in its middle.
      if (early.depth - late.depth > 1 || from_start_[early.previous].node == from_end_[late.previous].node)
        continue;
      add_path(out, back, answers);
      ++meetings;
    }
  }
}

// A path is worth the chance that a random walk along it ends at an answer, to judge by this way.
void PathSearch::add_path(std::size_t out, std::size_t back, float answers) {
  Path path;
  float choices = 1;
  for (; out != 0; out = from_start_[out].previous) {
    const Stop& stop = from_start_[out];
    path.push_back(stop.step);
    choices *= static_cast<float>(graph_.ends(from_start_[stop.previous].node, stop.step).size());
  }
  std::ranges::reverse(path);
  for (; back != 0; back = from_end_[back].previous) {
    path.push_back(reversed(from_end_[back].step));
    choices *= static_cast<float>(graph_.ends(from_end_[back].node, path.back()).size());
  }
  Promise& promise = promises_[std::move(path)];
  if (std::exchange(promise.last_fact, fact_) != fact_) {
    ++promise.facts;
    promise.last_worth = 0;
  }
  const float worth = std::min(promise.last_worth + (answers / choices), 1.0F);
  promise.worth += worth - std::exchange(promise.last_worth, worth);
}

std::vector<Path> PathSearch::promising_paths(Step head, Random random) {
  promises_.clear();
  HashSet<Step> links;
  const std::size_t facts = graph_.fact_count(head);
  const std::size_t sampled = std::min(facts, kSampledFacts * effort_for(graph_, head));
  for (std::size_t taken = 0; taken < sampled; ++taken) {
    check_();
    const auto [start, end] = graph_.fact(head, taken * facts / sampled);
    if (start == end) continue;
    ++fact_;
    const auto direct = std::ranges::equal_range(graph_.edges(start), end, {}, &Graph::Edge::to);
    for (const Graph::Edge& edge : direct) links.insert(edge.step);
    meet(start, end, static_cast<float>(graph_.ends(start, head).size()), random);
  }
  std::vector<std::pair<double, Path>> ranked;
  for (const auto& [path, promise] : promises_) {
    if (promise.facts >= 2) ranked.emplace_back(-promise.worth, path);
  }
  links.erase(head);
  for (const Step step : links) ranked.emplace_back(-std::numeric_limits<double>::infinity(), Path{step});
  std::ranges::sort(ranked);
  std::vector<Path> paths =
      transformed(first_of(std::move(ranked), 2 * most_rules(head)), &std::pair<double, Path>::second);
  paths.emplace_back();
  return paths;
}

void PathSearch::try_on(Step head, Nodes starts, std::vector<PathRule>& rules) {
  const graphs::PathPack pack(transformed(rules, &PathRule::steps));
  for (const Node start : starts) {
    check_();
    marks_.clear();
    for (const Node answer : graph_.ends(start, head)) marks_.add(answer);
    walker_.walk(pack, start, [&](std::uint32_t path, graphs::PathWalker::Arrivals ends) {
      std::uint32_t hits = 0;
      for (const auto& end : ends) hits += marks_.has(end.node) ? 1 : 0;
      rules[path].hits += hits;
      rules[path].tries += static_cast<std::uint32_t>(ends.size());
    });
  }
}

std::vector<PathRule> PathSearch::measure(Step head, std::span<const Path> paths, Random random) {
  std::vector<Node> starts(graph_.starts(head).begin(), graph_.starts(head).end());
  const std::size_t count = std::min(starts.size(), kSampledStarts * effort_for(graph_, head));
  for (std::size_t at = 0; at < count; ++at)
    std::swap(starts[at], starts[at + random.below(starts.size() - at)]);
  std::vector<PathRule> rules = transformed(paths, [](const Path& path) { return PathRule{path}; });
  // The paths that reach most are the slowest, and a few starts show which of them are of no use.
  const std::size_t first = count / 5;
  try_on(head, std::span(starts).first(first), rules);
  std::erase_if(rules, is_hopeless);
  try_on(head, std::span(starts).subspan(first, count - first), rules);
  std::erase_if(rules, [](const PathRule& rule) { return rule.hits < 2 || is_hopeless(rule); });
  const auto worth = [](const PathRule& rule) { return -static_cast<float>(rule.hits) * rule.confidence(); };
  return sorted_by(first_of(sorted_by(std::move(rules), worth), most_rules(head)),
                   [](const PathRule& rule) { return -rule.confidence(); });
}

std::size_t PathSearch::most_rules(Step head) const {
  return limits_.rules.value_or(kUsualRules * effort_for(graph_, head));
}

}  // namespace hotpack::learn::links
