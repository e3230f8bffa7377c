// Tables of two columns as one graph. Each row is an edge, and can be followed in both directions.
// Invariant: nodes are numbered from the most edges down, and every list of nodes here is ascending.
#pragma once

#include <optional>
#include <string>

#include "runtime/base/bits/bits.hpp"
#include "wam/store/database.hpp"

namespace hotpack::runtime::graphs {

using gc::Cell;
using Node = std::uint32_t;
using Nodes = std::span<const Node>;
inline constexpr Node kNoNode = UINT32_MAX;

// A relation, and a direction: from subject to object, or backwards.
using Step = std::uint32_t;
constexpr Step step_along(std::size_t relation) { return static_cast<Step>(2 * relation); }
constexpr Step reversed(Step step) { return step ^ 1U; }
constexpr bool is_backwards(Step step) { return (step & 1U) != 0; }
constexpr std::uint32_t relation_of(Step step) { return step / 2; }

// The edges that leave one node by one step.
using Fan = std::uint32_t;
// It has no edges.
inline constexpr Fan kNoFan = 0;

class Graph {
 public:
  static constexpr std::size_t kMaxRelations = std::size_t{1} << 16;

  struct Edge {
    Node to;
    Step step;
    bool operator==(const Edge&) const = default;
  };
  struct Exit {
    Step step;
    Fan fan;
  };
  struct Fact {
    Node subject;
    std::uint32_t relation;
    Node object;
  };

  // The relations are numbered as the tables are. Throws Error if there are too many.
  explicit Graph(std::span<const wam::Table* const> tables);
  // Its nodes and relations keep their numbers.
  Graph without(std::span<const Fact> hidden) const;

  std::size_t node_count() const { return values_.size(); }
  std::size_t step_count() const { return steps_.size(); }
  // Twice the number of facts.
  std::size_t edge_count() const { return edges_.size(); }
  std::size_t fan_count() const { return fans_.size() - 1; }
  Cell value(Node node) const { return values_[node]; }
  Node node_for(Cell value) const {
    if (value.is_atom())
      return value.atom_index() < of_atoms_.size() ? of_atoms_[value.atom_index()] : kNoNode;
    const auto found = of_others_.find(value);
    return found != of_others_.end() ? found->second : kNoNode;
  }

  // In the order of their other ends, so that all the edges between two nodes are neighbours.
  std::span<const Edge> edges(Node node) const {
    return {edges_.data() + first_edges_[node], edges_.data() + first_edges_[node + 1]};
  }
  // In the order of their steps.
  std::span<const Exit> exits(Node node) const {
    return {exits_.data() + first_exits_[node], exits_.data() + first_exits_[node + 1]};
  }

  // The nodes that the step can leave. Their fans are numbered in that order.
  Nodes starts(Step step) const { return steps_[step].starts; }
  Fan first_fan(Step step) const { return steps_[step].first_fan; }
  std::size_t fact_count(Step step) const {
    return fans_[first_fan(step) + starts(step).size()].begin - fans_[first_fan(step)].begin;
  }
  // The start and the end of one of those facts.
  std::pair<Node, Node> fact(Step step, std::size_t number) const;

  Fan fan(Node node, Step step) const {
    const StepIndex& index = steps_[step];
    if (index.ranks.empty()) return search_fan(node, index);
    const Rank rank = index.ranks[node / Rank::kNodes];
    const std::uint32_t bit = 1U << (node % Rank::kNodes);
    return (rank.starts & bit) != 0 ? rank.first_fan + count_ones(rank.starts & (bit - 1)) : kNoFan;
  }
  Nodes ends(Fan fan) const { return {ends_.data() + fans_[fan].begin, ends_.data() + fans_[fan + 1].begin}; }
  Nodes ends(Node node, Step step) const { return ends(fan(node, step)); }
  // The ends as a row of bits. Empty unless they are so many that it is at most twice as long as their list.
  BitRow bitmap(Fan fan) const {
    const std::size_t number = fans_[fan].bitmap;
    return number != 0 ? BitRow(bitmaps_).subspan((number - 1) * words_, words_) : BitRow();
  }
  bool reaches(Fan fan, Node end) const {
    const BitRow row = bitmap(fan);
    return row.empty() ? std::ranges::binary_search(ends(fan), end) : has_bit(row, end);
  }

 private:
  // Which of some neighbouring nodes a step can leave.
  struct Rank {
    static constexpr std::size_t kNodes = 32;
    std::uint32_t starts = 0;
    Fan first_fan = kNoFan;
  };
  struct StepIndex {
    std::vector<Node> starts;
    Fan first_fan = kNoFan;
    // Empty for a step that few nodes have.
    std::vector<Rank> ranks;
  };
  struct FanIndex {
    std::uint32_t begin;
    // Counted from 1.
    std::uint32_t bitmap = 0;
  };

  // A build for any x86-64 would call a function for std::popcount.
  static std::uint32_t count_ones(std::uint32_t bits) {
    bits -= (bits >> 1) & 0x55555555;
    bits = (bits & 0x33333333) + ((bits >> 2) & 0x33333333);
    return (((bits + (bits >> 4)) & 0x0F0F0F0F) * 0x01010101) >> 24;
  }
  static Fan search_fan(Node node, const StepIndex& index);

  Graph() = default;
  Node& number_of(Cell value);
  std::vector<Fact> number_nodes(std::span<const wam::Table* const> tables);
  // The facts are in the order of their relations, and may repeat.
  void list_edges(std::span<const Fact> facts);
  void list_fans();
  void index_fans();

  std::vector<Cell> values_;
  std::vector<Node> of_atoms_;
  HashMap<Cell, Node> of_others_;
  std::vector<std::uint32_t> first_edges_;
  std::vector<Edge> edges_;
  std::vector<std::uint32_t> first_exits_;
  std::vector<Exit> exits_;
  std::vector<StepIndex> steps_;
  // It has one more at the end.
  std::vector<FanIndex> fans_;
  std::vector<Node> ends_;
  std::size_t words_ = 0;
  Bits bitmaps_;
};

// A set of nodes that is emptied in no time.
class NodeMarks {
 public:
  explicit NodeMarks(std::size_t nodes) : stamps_(nodes) {}

  void clear() {
    if (++stamp_ != 0) return;
    std::ranges::fill(stamps_, 0);
    stamp_ = 1;
  }
  bool has(Node node) const { return stamps_[node] == stamp_; }
  // Returns whether it is new.
  bool add(Node node) { return std::exchange(stamps_[node], stamp_) != stamp_; }

 private:
  std::vector<std::uint32_t> stamps_;
  std::uint32_t stamp_ = 1;
};

}  // namespace hotpack::runtime::graphs
