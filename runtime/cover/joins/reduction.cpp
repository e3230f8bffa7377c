#include "runtime/cover/joins/reduction.hpp"

#include <numeric>

namespace hotpack::runtime::joins {

void Reduction::start(const Join& join, std::vector<Move>* moves) {
  moves_ = moves;
  nodes_.clear();
  deep_.clear();
  uses_.assign(join.variables, 0);
  for (const Goal& goal : join.goals) {
    Node& node = nodes_.emplace_back(Node{goal.kind, {goal.relation}, goal.bindings});
    for (const Binding binding : goal.bindings) ++uses_[binding.variable];
    if (goal.kind == Goal::Kind::Test) {
      node.test = goal.tests.front();
      continue;
    }
    for (const Test& test : goal.tests) node.rows.add(store_.test(*goal.relation, test));
  }
  order_from_head();
}

void Reduction::order_from_head() {
  order_.resize(nodes_.size());
  std::iota(order_.begin(), order_.end(), 0);
  is_seen_.assign(uses_.size(), 0);
  const auto follows = [&](std::size_t number) {
    return std::ranges::any_of(nodes_[number].bindings,
                               [&](Binding binding) { return is_seen_[binding.variable] != 0; });
  };
  for (auto next = order_.begin(); next != order_.end(); ++next) {
    if (const auto found = std::find_if(next, order_.end(), follows); found != order_.end())
      std::rotate(next, found, found + 1);
    for (const Binding binding : nodes_[*next].bindings) is_seen_[binding.variable] = 1;
  }
}

void Reduction::eliminate_ears(bool of_tables) {
  const auto sweep = [&](bool takes_tables) {
    bool has_eliminated = false;
    for (std::size_t place = order_.size(); place-- > 1;) {
      const Node& node = nodes_[order_[place]];
      if (!node.is_gone && (node.kind == Goal::Kind::Rows) == takes_tables)
        has_eliminated |= eliminate(order_[place]);
    }
    return has_eliminated;
  };
  sweep(false);
  while (of_tables && sweep(true)) continue;
}

bool Reduction::eliminate(std::size_t number) {
  const Node& ear = nodes_[number];
  for (const std::size_t other : order_) {
    Node& host = nodes_[other];
    const auto is_covered = [&](Binding binding) {
      return uses_[binding.variable] == 1 || find_binding(host.bindings, binding.variable) != nullptr;
    };
    if (other == number || host.is_gone || host.kind != Goal::Kind::Rows ||
        !std::ranges::all_of(ear.bindings, is_covered))
      continue;
    Condition& condition = as_condition(ear, host);
    if (condition.depth == 0) deep_.push_back(&condition);
    host.rows.add(condition);
    remove(number);
    note(Move::Kind::Eliminate, std::array{number, other});
    return true;
  }
  return false;
}

Condition& Reduction::as_condition(const Node& ear, const Node& host) {
  if (ear.kind == Goal::Kind::Test) {
    const auto in_host = [&](Column column) {
      return column == Test::kConstant ? column
                                       : find_binding(host.bindings, ear.bindings[column].variable)->column;
    };
    return store_.test(*host.rows.relation,
                       {ear.test.kind, in_host(ear.test.left), in_host(ear.test.right), ear.test.constant});
  }
  Columns columns;
  Columns ear_columns;
  for (const auto [column, variable] : host.bindings) {
    const Binding* const shared = find_binding(ear.bindings, variable);
    if (shared == nullptr) continue;
    columns.add(column);
    ear_columns.add(shared->column);
  }
  return store_.match(ear.kind == Goal::Kind::Rows ? Condition::Kind::Match : Condition::Kind::NoMatch,
                      *host.rows.relation, columns, ear.rows, ear_columns);
}

Core Reduction::next_core() {
  Core core;
  const auto joins_core = [&](Binding binding) {
    return is_seen_[binding.variable] != 0 &&
           find_binding(nodes_[kHead].bindings, binding.variable) == nullptr;
  };
  std::ranges::fill(is_seen_, 0);
  for (std::size_t before = SIZE_MAX; std::exchange(before, core.size()) != core.size();) {
    for (const std::size_t number : std::span(order_).subspan(1)) {
      const Node& node = nodes_[number];
      if (node.is_gone || std::ranges::count(core, number) > 0) continue;
      if (!core.empty() && std::ranges::none_of(node.bindings, joins_core)) continue;
      core.push_back(number);
      for (const Binding binding : node.bindings) is_seen_[binding.variable] = 1;
    }
  }
  return core;
}

void Reduction::add_implied_conditions(const Core& core) {
  for (const std::size_t number : core) {
    const Node& node = nodes_[number];
    for (const auto [column, variable] : node.bindings) {
      const Binding* const in_head = find_binding(nodes_[kHead].bindings, variable);
      if (node.kind != Goal::Kind::Rows || in_head == nullptr) continue;
      Subset table;
      table.relation = node.rows.relation;
      examples().add(store_.match(Condition::Kind::Match, *examples().relation, Columns(in_head->column),
                                  table, Columns(column)));
    }
  }
}

void Reduction::remove(std::size_t number) {
  nodes_[number].is_gone = true;
  for (const Binding binding : nodes_[number].bindings) --uses_[binding.variable];
}

void Reduction::replace(std::size_t first, std::size_t second, Node merged) {
  remove(first);
  remove(second);
  for (const Binding binding : merged.bindings) ++uses_[binding.variable];
  *std::ranges::find_first_of(order_, std::array{first, second}) = nodes_.size();
  nodes_.push_back(std::move(merged));
  note(Move::Kind::Merge, std::array{first, second, nodes_.size() - 1});
}

void Reduction::note(Move::Kind kind, std::span<const std::size_t> nodes) {
  if (moves_ == nullptr) return;
  Move& move = moves_->emplace_back();
  move.kind = kind;
  move.nodes.assign(nodes.begin(), nodes.end());
  for (const Binding binding : nodes_[nodes.back()].bindings) {
    if (kind == Move::Kind::Merge ||
        find_binding(nodes_[nodes.front()].bindings, binding.variable) != nullptr)
      move.variables.push_back(binding.variable);
  }
}

}  // namespace hotpack::runtime::joins
