#include "runtime/cover/graphs/support_counter.hpp"

#include <absl/cleanup/cleanup.h>

namespace hotpack::runtime::graphs {
namespace {

using Edges = std::span<const Graph::Edge>;

void for_each_bundle(Edges edges, const auto& visit) {
  for (std::size_t first = 0, end = 0; first < edges.size(); first = end) {
    while (end < edges.size() && edges[end].to == edges[first].to) ++end;
    visit(edges[first].to, edges.subspan(first, end - first));
  }
}

void for_each_two(Edges bundle, const auto& visit) {
  for (const Graph::Edge& one : bundle) {
    for (const Graph::Edge& other : bundle) {
      if (one.step < other.step) visit(one.step, other.step);
    }
  }
}

Body of_three(Body::Goal first, Body::Goal second, Body::Goal third) {
  return Body::of(std::array{first, second, third});
}

}  // namespace

// The start has the most edges of the two. They are marked once, and only the end's are read for each pair.
void SupportCounter::count_from(Node start, const std::function<void()>& check) {
  start_ = start;
  edges_ = graph_.edges(start);
  listed_.clear();
  two_steps_.clear();
  for_each_bundle(edges_, [&](Node to, Bundle bundle) {
    bundles_[to] = {static_cast<std::uint32_t>(bundle.data() - edges_.data()),
                    static_cast<std::uint32_t>(bundle.size())};
  });
  const absl::Cleanup unmark = [&] {
    for (const Graph::Edge& edge : edges_) bundles_[edge.to] = {};
  };
  for_each_bundle(edges_, [&](Node end, Bundle direct) {
    if (end < start) return;
    heads_.clear();
    for (const Graph::Edge& edge : direct) {
      if (is_head_[relation_of(edge.step)] && (end != start || !is_backwards(edge.step)))
        heads_.push_back(&tallies[edge.step]);
    }
    if (heads_.empty()) return;
    ++pair_;
    for (const Graph::Edge& edge : direct) add(Body::in_order({{Side::XY, edge.step}}));
    if (max_goals_ >= 2) add_short(end, direct);
    if (max_goals_ < 3) return;
    check();
    add_long(end, direct);
  });
}

void SupportCounter::add(Body body) {
  for (Tallies* const head : heads_) {
    const auto found = head->find(body);
    Tally& tally = found != head->end() ? found->second : (*head)[body];
    tally.support += std::exchange(tally.pair, pair_) != pair_ ? 1 : 0;
  }
}

void SupportCounter::add_short(Node end, Bundle direct) {
  for_each_two(direct,
               [&](Step one, Step other) { add(Body::in_order({{Side::XY, one}, {Side::XY, other}})); });
  for (const auto [middle, back] : graph_.edges(end)) {
    for (const Graph::Edge& first : from_start(middle))
      add(Body::in_order({{Side::XZ, first.step}, {Side::ZY, reversed(back)}}));
  }
}

void SupportCounter::add_long(Node end, Bundle direct) {
  for_each_two(direct, [&](Step one, Step other) {
    for (const Graph::Edge& third : direct) {
      if (third.step > other)
        add(Body::in_order({{Side::XY, one}, {Side::XY, other}, {Side::XY, third.step}}));
    }
  });
  for (const auto& [out, back] : two_steps_to(start_)) {
    for (const Graph::Edge& edge : out < reversed(back) ? direct : Bundle())
      add(Body::in_order({{Side::XY, edge.step}, {Side::XZ, out}, {Side::XZ, reversed(back)}}));
  }
  // These bundles are as the end has them, and so backwards.
  for_each_bundle(graph_.edges(end), [&](Node middle, Bundle last) {
    for_each_two(last, [&](Step one, Step other) {
      for (const Graph::Edge& edge : direct)
        add(of_three({Side::XY, edge.step}, {Side::ZY, reversed(one)}, {Side::ZY, reversed(other)}));
    });
    add_through(from_start(middle), last, direct);
    for (const auto& [first, second] : two_steps_to(middle)) {
      for (const Graph::Edge& back : last)
        add(Body::in_order({{Side::XZ, first}, {Side::ZW, second}, {Side::WY, reversed(back.step)}}));
    }
  });
}

void SupportCounter::add_through(Bundle first, Bundle last, Bundle direct) {
  for (const Graph::Edge& out : first) {
    for_each_two(last, [&](Step one, Step other) {
      add(of_three({Side::XZ, out.step}, {Side::ZY, reversed(one)}, {Side::ZY, reversed(other)}));
    });
    for (const Graph::Edge& back : last) {
      for (const Graph::Edge& edge : direct)
        add(Body::in_order({{Side::XY, edge.step}, {Side::XZ, out.step}, {Side::ZY, reversed(back.step)}}));
    }
  }
  for_each_two(first, [&](Step one, Step other) {
    for (const Graph::Edge& back : last)
      add(Body::in_order({{Side::XZ, one}, {Side::XZ, other}, {Side::ZY, reversed(back.step)}}));
  });
}

std::span<const SupportCounter::TwoSteps> SupportCounter::two_steps_to(Node node) {
  if (listed_.has(node)) return std::span(two_steps_).subspan(lists_[node].first, lists_[node].size);
  const std::size_t first = two_steps_.size();
  const auto add_ways = [&](Bundle backwards) {
    for (const auto [between, back] : backwards) {
      for (const Graph::Edge& out : from_start(between)) two_steps_.emplace_back(out.step, reversed(back));
    }
  };
  // A search among a hub's edges costs about as much as reading so many.
  constexpr std::size_t kSearchCost = 16;
  const Bundle edges = graph_.edges(node);
  if (edges.size() <= kSearchCost * edges_.size()) {
    add_ways(edges);
  } else {
    for_each_bundle(edges_, [&](Node between, Bundle /*out*/) {
      add_ways(std::ranges::equal_range(edges, between, {}, &Graph::Edge::to));
    });
  }
  const auto found = std::span(two_steps_).subspan(first);
  std::ranges::sort(found);
  const std::size_t size = found.size() - std::ranges::unique(found).size();
  two_steps_.resize(first + size);
  lists_[node] = {static_cast<std::uint32_t>(first), static_cast<std::uint32_t>(size)};
  listed_.add(node);
  return found.first(size);
}

}  // namespace hotpack::runtime::graphs
