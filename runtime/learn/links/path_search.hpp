// Finds the paths that predict a head. They are met on a sample of its facts, from both ends, and the
// promising ones are then tried as a pack on a sample of its starts.
#pragma once

#include "runtime/base/collections/random.hpp"
#include "runtime/learn/links/link_model.hpp"

namespace hotpack::learn::links {

// The more ways there are through a graph, the shorter the paths that can be found, and that say anything.
std::size_t usual_path_length(const Graph& graph);

// For one thread.
class PathSearch {
 public:
  struct Limits {
    std::size_t length;
    // For each head. If it is empty, a head that has more of the facts may have more.
    std::optional<std::size_t> rules;
  };

  PathSearch(const Graph& graph, Limits limits, std::function<void()> check)
      : graph_(graph),
        limits_(limits),
        check_(std::move(check)),
        walker_(graph),
        marks_(graph.node_count()),
        last_stops_(graph.node_count()) {}

  // From the one that would have been worth most to a sample of the facts.
  std::vector<Path> promising_paths(Step head, Random random);
  // The best of them, from the most confident.
  std::vector<PathRule> measure(Step head, std::span<const Path> paths, Random random);

 private:
  // A way from one end of a fact.
  struct Stop {
    Node node;
    Step step = 0;
    std::uint32_t previous = 0;
    std::uint32_t depth = 0;
    // The next stop at the same node.
    std::uint32_t same_node = 0;
  };
  struct Promise {
    double worth = 0;
    std::uint32_t facts = 0;
    // The fact that last had the path, and what that has added to its worth.
    std::uint32_t last_fact = 0;
    float last_worth = 0;
  };

  void spread(Node from, Node other_end, std::size_t depth, std::vector<Stop>& stops, Random& random) const;
  void meet(Node start, Node end, float answers, Random& random);
  void add_path(std::size_t out, std::size_t back, float answers);
  void try_on(Step head, Nodes starts, std::vector<PathRule>& rules);
  std::size_t most_rules(Step head) const;

  const Graph& graph_;
  Limits limits_;
  std::function<void()> check_;
  graphs::PathWalker walker_;
  graphs::NodeMarks marks_;
  // By marked node, among `from_start_`.
  std::vector<std::uint32_t> last_stops_;
  std::vector<Stop> from_start_;
  std::vector<Stop> from_end_;
  std::uint32_t fact_ = 0;
  HashMap<Path, Promise> promises_;
};

}  // namespace hotpack::learn::links
