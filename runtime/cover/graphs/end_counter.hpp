// Counts the distinct ends that a body has from one start. For one thread.
#pragma once

#include "runtime/cover/graphs/body.hpp"

namespace hotpack::runtime::graphs {

class EndCounter {
 public:
  explicit EndCounter(const Graph& graph)
      : graph_(graph), marks_(graph.node_count()), row_(words_for(graph.node_count())) {}

  void set_body(Body body);
  // Of the body's steps from X, the one with the fewest starts. No other node has an end.
  Step first_step() const { return first_step_; }
  std::size_t count(Node start);
  // From all the starts.
  std::uint64_t count_pairs();

 private:
  using Steps = absl::InlinedVector<Step, Body::kMaxGoals>;
  using Fans = absl::InlinedVector<Fan, Body::kMaxGoals>;

  void add_fans(Node node, const Steps& steps, Fans& fans) const;
  // Calls `visit` for the ends that all the fans have, until it returns true. Returns whether it did.
  template <typename Visit>
  bool any_common(const Fans& fans, Visit visit) const;
  std::size_t count_linked(Node start);
  Nodes middles(Node start);
  std::size_t count_union(Nodes nodes, Step step);
  std::size_t count_in_row();

  const Graph& graph_;
  // By side. Those into Y are reversed in `from_end_`.
  Steps direct_;
  Steps first_;
  Steps middle_;
  Steps last_;
  Steps from_end_;
  Step first_step_ = 0;
  NodeMarks marks_;
  Bits row_;
  std::vector<Node> middles_;
  std::vector<Fan> fans_;
};

}  // namespace hotpack::runtime::graphs
