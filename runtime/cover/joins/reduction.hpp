// A join while its goals are being eliminated.
//
// A goal is an ear if one other goal, its host, has all the variables that it shares with any. The ear then
// becomes a condition on the host's rows. A query is acyclic if that leaves only the head; what else it
// leaves is the core.
#pragma once

#include "runtime/cover/joins/conditions.hpp"

namespace hotpack::runtime::joins {

// A goal of the join, or two that were merged.
struct Node {
  Goal::Kind kind;
  Subset rows;
  Bindings bindings;
  // Of a test.
  Test test = {};
  bool is_gone = false;
};

// One decision of a plan, for `explain`. The numbers are those of nodes; the join's goals come first.
struct Move {
  enum class Kind : std::uint8_t { Eliminate, Merge, Search };

  Kind kind;
  // An ear and its host; two nodes and what they became; or the order of a search.
  absl::InlinedVector<std::size_t, 6> nodes;
  // Those that the ear and the host share, or that the merge keeps.
  std::vector<Variable> variables;
};

using Core = absl::InlinedVector<std::size_t, 8>;

class Reduction {
 public:
  static constexpr std::size_t kHead = 0;

  explicit Reduction(ConditionStore& store) : store_(store) {}

  // `moves` may be null.
  void start(const Join& join, std::vector<Move>* moves);
  // Without `of_tables`, only tests and negations go.
  void eliminate_ears(bool of_tables);
  // The nodes that are left and hang together by variables other than the head's. Empty if none is left.
  Core next_core();

  // Requires of the examples that each of their values in the core is in the tables that get it. That is
  // implied, but its bitmaps serve many queries, and leave fewer examples to search.
  void add_implied_conditions(const Core& core);

  const Node& node(std::size_t number) const { return nodes_[number]; }
  Subset& examples() { return nodes_[kHead].rows; }
  std::uint32_t variables() const { return static_cast<std::uint32_t>(uses_.size()); }
  // By the nodes that are left.
  std::uint32_t uses(Variable variable) const { return uses_[variable]; }

  // Those that must be completed before any around them is tried, the innermost first.
  std::vector<Condition*> take_deep_conditions() { return std::exchange(deep_, {}); }

  void remove(std::size_t number);
  void replace(std::size_t first, std::size_t second, Node merged);
  void note(Move::Kind kind, std::span<const std::size_t> nodes);

 private:
  void order_from_head();
  bool eliminate(std::size_t number);
  Condition& as_condition(const Node& ear, const Node& host);

  ConditionStore& store_;
  std::vector<Move>* moves_ = nullptr;
  std::vector<Node> nodes_;
  // Each comes after one that it shares a variable with, if it can. The first that can host an ear does, so
  // the goals on one variable all become conditions on the one that binds it.
  std::vector<std::size_t> order_;
  std::vector<std::uint32_t> uses_;
  std::vector<std::uint8_t> is_seen_;
  std::vector<Condition*> deep_;
};

}  // namespace hotpack::runtime::joins
