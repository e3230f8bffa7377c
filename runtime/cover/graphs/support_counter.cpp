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
  edges_ = graph_.edges(start);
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
  for_each_bundle(edges_, [&](Node /*middle*/, Bundle loop) { add_loops(loop, Side::XZ, direct); });
  for_each_bundle(graph_.edges(end), [&](Node middle, Bundle last) {
    add_loops(last, Side::ZY, direct);
    add_through(from_start(middle), last, direct);
    add_long_paths(middle, last);
  });
}

// In these three, a bundle that leads to the end is as the end has it, and so backwards.
void SupportCounter::add_loops(Bundle loop, Side side, Bundle direct) {
  const Step turn = side == Side::ZY ? 1 : 0;
  for_each_two(loop, [&](Step one, Step other) {
    for (const Graph::Edge& edge : direct)
      add(of_three({Side::XY, edge.step}, {side, one ^ turn}, {side, other ^ turn}));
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

void SupportCounter::add_long_paths(Node middle, Bundle last) {
  for (const auto [earlier, between] : graph_.edges(middle)) {
    for (const Graph::Edge& first : from_start(earlier)) {
      for (const Graph::Edge& back : last)
        add(Body::in_order(
            {{Side::XZ, first.step}, {Side::ZW, reversed(between)}, {Side::WY, reversed(back.step)}}));
    }
  }
}

}  // namespace hotpack::runtime::graphs
