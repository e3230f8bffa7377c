// Counts, for all heads and all bodies in one walk, the facts of the head on which the body holds. No body is
// asked for: each linked pair of nodes lists those that hold on it. For one thread.
#pragma once

#include "runtime/cover/graphs/body.hpp"

namespace hotpack::runtime::graphs {

class SupportCounter {
 public:
  struct Tally {
    std::uint32_t support = 0;
    // The last pair that has counted, since a body may hold on one in many ways.
    std::uint32_t pair = 0;
  };
  using Tallies = HashMap<Body, Tally, Body::Hash>;

  // `heads` is by relation. A body has at most `max_goals`, and may have the head itself among them.
  SupportCounter(const Graph& graph, const std::vector<bool>& heads, std::size_t max_goals)
      : tallies(graph.step_count()),
        graph_(graph),
        is_head_(heads),
        max_goals_(max_goals),
        bundles_(graph.node_count()),
        listed_(max_goals > 2 ? graph.node_count() : 0),
        lists_(max_goals > 2 ? graph.node_count() : 0) {}

  // The facts between this node and the later ones, and those with itself. `check` is called between pairs,
  // if those take long.
  void count_from(Node start, const std::function<void()>& check);

  // By step. Each fact is under one of its relation's two, with bodies that start where that step does.
  std::vector<Tallies> tallies;

 private:
  // All the edges between two nodes.
  using Bundle = std::span<const Graph::Edge>;
  struct Place {
    std::uint32_t first = 0;
    std::uint32_t size = 0;
  };

  using TwoSteps = std::pair<Step, Step>;

  Bundle from_start(Node node) const { return edges_.subspan(bundles_[node].first, bundles_[node].size); }
  void add(Body body);
  void add_short(Node end, Bundle direct);
  void add_long(Node end, Bundle direct);
  void add_through(Bundle first, Bundle last, Bundle direct);
  // The distinct ways from the start to a node. They are valid until the next call.
  std::span<const TwoSteps> two_steps_to(Node node);

  const Graph& graph_;
  const std::vector<bool>& is_head_;
  std::size_t max_goals_;
  // The start's edges, and by node where its bundle is among those.
  std::span<const Graph::Edge> edges_;
  std::vector<Place> bundles_;
  Node start_ = kNoNode;
  // What two_steps_to() has found for this start, since its pairs have many neighbours in common.
  NodeMarks listed_;
  std::vector<Place> lists_;
  std::vector<TwoSteps> two_steps_;
  std::uint32_t pair_ = 0;
  // Of the pair's facts.
  std::vector<Tallies*> heads_;
};

}  // namespace hotpack::runtime::graphs
