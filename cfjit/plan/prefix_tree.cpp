#include "cfjit/plan/prefix_tree.hpp"

namespace hotpack::cfjit {

PrefixTree::PrefixTree(std::span<const Query> queries, const Query* trunk) {
  nodes_.reserve(queries.size() + (queries.empty() ? 0 : queries.front().goals.size()) + 2);
  ends_.reserve(queries.size());
  if (trunk != nullptr) nodes_[kRoot].variables = trunk->variables;
  const auto first_goal = static_cast<std::uint32_t>(trunk != nullptr ? trunk->goals.size() : 0);
  for (const Query& query : queries) {
    std::uint32_t node = query.head.is_none() || trunk != nullptr ? kRoot : child(kRoot, query.head, true, 0);
    for (std::uint32_t position = first_goal; position < query.goals.size(); ++position) {
      node = child(node, query.goals[position], false, position);
    }
    nodes_[node].ends_query = true;
    ends_.push_back(node);
  }
  for (std::size_t query = 0; query < queries.size(); ++query) {
    if (queries[query].open && !std::exchange(nodes_[ends_[query]].has_open_end, true))
      add_open_end(ends_[query]);
  }
  for (std::size_t node = nodes_.size(); --node > kRoot;) {
    nodes_[nodes_[node].parent].used_below |= nodes_[node].used_here | nodes_[node].used_below;
  }
}

void PrefixTree::add_open_end(std::uint32_t parent) {
  PrefixNode& end = nodes_[add_child(parent, wam::atoms::kOpenEnd, false, 0)];
  end.is_open_end = true;
  end.used_here = ~VariableSet{0};
}

bool PrefixTree::matches(std::uint32_t node, std::uint32_t parent, Cell goal, bool is_head) const {
  const PrefixNode& candidate = nodes_[node];
  return candidate.parent == parent && candidate.is_head == is_head && wam::same_stored(candidate.goal, goal);
}

std::uint32_t PrefixTree::child(std::uint32_t parent, Cell goal, bool is_head, std::uint32_t position) {
  const std::uint32_t first = nodes_[parent].first_child;
  const std::uint32_t last = nodes_[parent].last_child;
  if (first == kNone) return add_child(parent, goal, is_head, position);
  // Learners give the refinements of one query together, so the newest child is the likeliest.
  if (matches(last, parent, goal, is_head)) return last;
  if (first != last && matches(first, parent, goal, is_head)) return first;
  for (Word hash = wam::mix(wam::hash_stored(goal), parent);; ++hash) {
    const auto [entry, is_new] = by_hash_.try_emplace(hash, nodes_.size());
    if (is_new) return add_child(parent, goal, is_head, position);
    if (matches(entry->second, parent, goal, is_head)) return entry->second;
  }
}

std::uint32_t PrefixTree::add_child(std::uint32_t parent, Cell goal, bool is_head, std::uint32_t position) {
  const auto added = static_cast<std::uint32_t>(nodes_.size());
  PrefixNode node{.goal = goal,
                  .is_head = is_head,
                  .parent = parent,
                  .query = static_cast<std::uint32_t>(ends_.size()),
                  .position = position,
                  .variables = nodes_[parent].variables};
  wam::for_each_slot(goal, [&](std::uint32_t number) {
    node.variables = std::max(node.variables, number + 1);
    node.used_here |= variable_bit(number);
  });
  nodes_.push_back(node);
  PrefixNode& above = nodes_[parent];
  (above.first_child == kNone ? above.first_child : nodes_[above.last_child].next_sibling) = added;
  above.last_child = added;
  return added;
}

}  // namespace hotpack::cfjit
