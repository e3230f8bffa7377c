// Left-factoring: the tree in which queries that start alike share a path.
//
//   e(A) :- p(A, B), q(B).          root - e(A) - p(A, B) - q(B)
//   e(A) :- p(A, B), r(B).                                - r(B)
#pragma once

#include <vector>

#include "cfjit/steps/instantiations.hpp"
#include "wam/term/hash_table.hpp"

namespace hotpack::cfjit {

inline constexpr std::uint32_t kNone = UINT32_MAX;

// Above, the node of p(A, B) has two children. Its `variables` are 2, and B is `used_below`.
struct PrefixNode {
  Cell goal;
  bool is_head = false;
  // Stands for whatever will extend the parent's query.
  bool is_open_end = false;
  std::uint32_t parent = kNone;
  std::uint32_t first_child = kNone;
  std::uint32_t last_child = kNone;
  std::uint32_t next_sibling = kNone;
  // The goal as the first query to have it holds it: which query, and where among its goals.
  std::uint32_t query = 0;
  std::uint32_t position = 0;
  // Variables below this number occur in this goal or before it.
  std::uint32_t variables = 0;
  VariableSet used_here = 0;
  VariableSet used_below = 0;
  bool ends_query = false;
  bool has_open_end = false;
};

class PrefixTree {
 public:
  static constexpr std::uint32_t kRoot = 0;

  // With a `trunk`, all the queries start with its head and goals, and the root stands for those.
  PrefixTree(std::span<const Query> queries, const Query* trunk);

  // A parent comes before its children.
  const std::vector<PrefixNode>& nodes() const { return nodes_; }
  // The node where each query ends.
  const std::vector<std::uint32_t>& ends() const { return ends_; }

 private:
  std::uint32_t child(std::uint32_t parent, Cell goal, bool is_head, std::uint32_t position);
  void add_open_end(std::uint32_t parent);
  std::uint32_t add_child(std::uint32_t parent, Cell goal, bool is_head, std::uint32_t position);
  bool matches(std::uint32_t node, std::uint32_t parent, Cell goal, bool is_head) const;

  std::vector<PrefixNode> nodes_{1};
  std::vector<std::uint32_t> ends_;
  // Every child but a first one, under its hash or the next free number after that.
  HashMap<Word, std::uint32_t> by_hash_;
};

}  // namespace hotpack::cfjit
