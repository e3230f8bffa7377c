#include "runtime/cover/graphs/graph.hpp"

#include "runtime/base/collections/ranges.hpp"
#include "runtime/base/values/messages.hpp"

namespace hotpack::runtime::graphs {
namespace {

// Makes each count the sum of those before it.
void to_offsets(std::vector<std::uint32_t>& counts) {
  std::exclusive_scan(counts.begin(), counts.end(), counts.begin(), std::uint32_t{0});
}

}  // namespace

Graph::Graph(std::span<const wam::Table* const> tables) : steps_(2 * tables.size()) {
  constexpr std::size_t kMaxFacts = 2'000'000'000;
  std::size_t rows = 0;
  for (const wam::Table* const table : tables) rows += table->size();
  if (tables.size() > kMaxRelations || rows > kMaxFacts)
    throw_error("a graph may have at most {} relations and {} facts", kMaxRelations, kMaxFacts);
  list_edges(number_nodes(tables));
  list_fans();
  index_fans();
}

Graph Graph::without(std::span<const Fact> hidden) const {
  HashSet<std::tuple<Node, std::uint32_t, Node>> gone;
  for (const Fact& fact : hidden) gone.insert({fact.subject, fact.relation, fact.object});
  std::vector<Fact> facts;
  for (std::uint32_t relation = 0; relation < step_count() / 2; ++relation) {
    for (const Node subject : starts(step_along(relation))) {
      for (const Node object : ends(subject, step_along(relation))) {
        if (!gone.contains(std::tuple(subject, relation, object)))
          facts.push_back({subject, relation, object});
      }
    }
  }
  Graph rest;
  rest.values_ = values_;
  rest.of_atoms_ = of_atoms_;
  rest.of_others_ = of_others_;
  rest.steps_.resize(steps_.size());
  rest.list_edges(facts);
  rest.list_fans();
  rest.index_fans();
  return rest;
}

Node& Graph::number_of(Cell value) {
  if (!value.is_atom()) return of_others_.try_emplace(value, kNoNode).first->second;
  if (value.atom_index() >= of_atoms_.size())
    of_atoms_.resize(2 * (std::size_t{value.atom_index()} + 1), kNoNode);
  return of_atoms_[value.atom_index()];
}

std::vector<Graph::Fact> Graph::number_nodes(std::span<const wam::Table* const> tables) {
  std::vector<std::uint32_t> degrees;
  const auto meet = [&](Cell value) {
    Node& node = number_of(value);
    if (node == kNoNode) {
      node = static_cast<Node>(values_.size());
      values_.push_back(value);
      degrees.push_back(0);
    }
    ++degrees[node];
    return node;
  };
  std::vector<Fact> facts;
  for (std::uint32_t relation = 0; relation < tables.size(); ++relation) {
    const wam::Table& table = *tables[relation];
    for (std::size_t row = 0; row < table.size(); ++row)
      facts.push_back({meet(table.row(row)[0]), relation, meet(table.row(row)[1])});
  }
  const std::uint32_t most = degrees.empty() ? 0 : std::ranges::max(degrees);
  std::vector<std::uint32_t> next(most + 1);
  for (const std::uint32_t degree : degrees) ++next[most - degree];
  to_offsets(next);
  const std::vector<Node> numbers =
      transformed(degrees, [&](std::uint32_t degree) { return next[most - degree]++; });
  const std::vector<Cell> as_met = values_;
  for (Node node = 0; node < numbers.size(); ++node) {
    values_[numbers[node]] = as_met[node];
    number_of(as_met[node]) = numbers[node];
  }
  for (Fact& fact : facts) fact = {numbers[fact.subject], fact.relation, numbers[fact.object]};
  return facts;
}

// Nothing is sorted. Turning all the edges round, node by node, leaves each list in order.
void Graph::list_edges(std::span<const Fact> facts) {
  first_edges_.assign(node_count() + 1, 0);
  for (const Fact& fact : facts) {
    ++first_edges_[fact.subject];
    ++first_edges_[fact.object];
  }
  to_offsets(first_edges_);
  std::vector<Edge> unordered(2 * facts.size());
  std::vector<std::uint32_t> next = first_edges_;
  for (const Fact& fact : facts) unordered[next[fact.subject]++] = {fact.object, step_along(fact.relation)};
  for (const Fact& fact : facts)
    unordered[next[fact.object]++] = {fact.subject, reversed(step_along(fact.relation))};
  edges_.resize(unordered.size());
  next = first_edges_;
  for (Node node = 0; node < node_count(); ++node) {
    for (std::size_t at = first_edges_[node]; at < first_edges_[node + 1]; ++at)
      edges_[next[unordered[at].to]++] = {node, reversed(unordered[at].step)};
  }
  auto kept = edges_.begin();
  for (Node node = 0; node < node_count(); ++node) {
    const std::size_t first = std::exchange(first_edges_[node], kept - edges_.begin());
    const auto own = kept;
    for (std::size_t at = first; at < first_edges_[node + 1]; ++at) {
      if (kept == own || kept[-1] != edges_[at]) *kept++ = edges_[at];
    }
  }
  edges_.erase(kept, edges_.end());
  first_edges_.back() = static_cast<std::uint32_t>(edges_.size());
}

void Graph::list_fans() {
  std::vector<std::uint32_t> next(step_count());
  for (const Edge& edge : edges_) ++next[edge.step];
  to_offsets(next);
  ends_.resize(edges_.size());
  first_exits_.assign(node_count() + 1, 0);
  std::vector<std::vector<FanIndex>> by_step(step_count());
  for (Node node = 0; node < node_count(); ++node) {
    for (const auto [to, step] : edges(node)) {
      std::vector<Node>& starts = steps_[step].starts;
      if (starts.empty() || starts.back() != node) {
        starts.push_back(node);
        by_step[step].push_back({next[step]});
        ++first_exits_[node];
      }
      ends_[next[step]++] = to;
    }
  }
  to_offsets(first_exits_);
  exits_.resize(first_exits_.back());
  next = first_exits_;
  fans_ = {{0}};
  for (Step step = 0; step < step_count(); ++step) {
    Fan fan = steps_[step].first_fan = static_cast<Fan>(fans_.size());
    append(fans_, by_step[step]);
    for (const Node start : starts(step)) exits_[next[start]++] = {step, fan++};
  }
  fans_.push_back({static_cast<std::uint32_t>(ends_.size())});
}

void Graph::index_fans() {
  // Ranks then take at most 64 bytes for each start.
  constexpr std::size_t kNodesPerStart = 256;
  for (StepIndex& index : steps_) {
    if (index.starts.size() * kNodesPerStart < node_count()) continue;
    index.ranks.resize((node_count() / Rank::kNodes) + 1);
    Fan fan = index.first_fan;
    for (const Node start : index.starts) {
      Rank& rank = index.ranks[start / Rank::kNodes];
      if (rank.starts == 0) rank.first_fan = fan;
      rank.starts |= 1U << (start % Rank::kNodes);
      ++fan;
    }
  }
  words_ = words_for(node_count());
  std::uint32_t count = 0;
  for (Fan fan = 1; fan < fan_count(); ++fan) {
    if (ends(fan).size() < words_) continue;
    fans_[fan].bitmap = ++count;
    bitmaps_.resize(count * words_);
    for (const Node end : ends(fan)) set_bit(std::span(bitmaps_).last(words_), end);
  }
}

Fan Graph::search_fan(Node node, const StepIndex& index) {
  const auto found = std::ranges::lower_bound(index.starts, node);
  return found != index.starts.end() && *found == node
             ? index.first_fan + static_cast<Fan>(found - index.starts.begin())
             : kNoFan;
}

std::pair<Node, Node> Graph::fact(Step step, std::size_t number) const {
  const auto own = std::span(fans_).subspan(first_fan(step), starts(step).size());
  const std::size_t place = own.front().begin + number;
  const auto after = std::ranges::upper_bound(own, place, {}, &FanIndex::begin);
  return {starts(step)[static_cast<std::size_t>(after - own.begin()) - 1], ends_[place]};
}

}  // namespace hotpack::runtime::graphs
