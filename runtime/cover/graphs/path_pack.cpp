#include "runtime/cover/graphs/path_pack.hpp"

#include "runtime/base/collections/ranges.hpp"

namespace hotpack::runtime::graphs {
namespace {

// A step leaves at most so many nodes, each by at most so many edges. The first may reach as many as the next
// leaves.
constexpr std::size_t kMostNodes = 60;
constexpr std::size_t kMostEdges = 30;

}  // namespace

PathPack::PathPack(std::span<const Path> paths) : branches_(1) {
  const std::vector<std::uint32_t> order = sorted_by(
      indices<std::uint32_t>(paths.size()), [&](std::uint32_t path) -> const Path& { return paths[path]; });
  // The branches from the root to the last path's end.
  std::vector<std::size_t> open{0};
  const auto close_from = [&](std::size_t depth) {
    for (; open.size() > depth; open.pop_back())
      branches_[open.back()].end = static_cast<std::uint32_t>(branches_.size());
  };
  for (const std::uint32_t number : order) {
    const Path& path = paths[number];
    std::size_t shared = 0;
    while (shared + 1 < open.size() && shared < path.size() &&
           branches_[open[shared + 1]].step == path[shared])
      ++shared;
    close_from(shared + 1);
    for (const Step step : std::span(path).subspan(shared)) {
      open.push_back(branches_.size());
      branches_.push_back({step});
    }
    branches_[open.back()].path = number;
  }
  close_from(0);
}

void PathWalker::begin(Node start) {
  start_ = start;
  if (levels_.empty()) levels_.push_back({std::vector<Arrival>(1), 1});
  levels_.front().room.front() = {start, kNoNode, 1};
}

void PathWalker::walk(const PathPack& pack, Node start, const Visit& visit) {
  begin(start);
  if (pack.branches().front().path != PathPack::kNoPath)
    visit(pack.branches().front().path, levels_.front().arrivals());
  walk_below(pack.branches(), 0, 0, visit);
}

void PathWalker::walk_below(std::span<const PathPack::Branch> branches, std::size_t parent, std::size_t depth,
                            const Visit& visit) {
  for (std::size_t child = parent + 1; child < branches[parent].end; child = branches[child].end) {
    const Arrivals ends = take_step(depth, branches[child].step);
    if (ends.empty()) continue;
    if (branches[child].path != PathPack::kNoPath) visit(branches[child].path, ends);
    walk_below(branches, child, depth + 1, visit);
  }
}

PathWalker::Arrivals PathWalker::take_step(std::size_t depth, Step step) {
  if (levels_.size() == depth + 1) levels_.push_back({std::vector<Arrival>(kMostNodes * kMostEdges)});
  Arrival* const next = levels_[depth + 1].room.data();
  std::uint32_t count = 0;
  const std::size_t most_edges = depth == 0 ? kMostNodes : kMostEdges;
  for_sample(levels_[depth].arrivals(), kMostNodes, [&](const Arrival at) {
    const Fan fan = graph_.fan(at.node, step);
    if (fan == kNoFan) return;
    const Nodes ends = graph_.ends(fan);
    const float chance = at.chance / static_cast<float>(ends.size());
    for_sample(ends, most_edges, [&, start = start_, places = places_.data()](Node end) {
      if (end == at.from || end == at.node || end == start) return;
      // Whether it is new cannot be foreseen, so there is no jump on that.
      next[count] = {end, at.node, 0};
      const std::uint32_t earlier = std::min(places[end], count);
      const std::uint32_t place = next[earlier].node == end ? earlier : count;
      places[end] = place;
      next[place].from = place == count ? at.node : kNoNode;
      next[place].chance += chance;
      count += place == count ? 1 : 0;
    });
  });
  levels_[depth + 1].count = count;
  return levels_[depth + 1].arrivals();
}

std::vector<Node> PathWalker::way(const Path& path, Node start, Node end) {
  begin(start);
  for (std::size_t depth = 0; depth < path.size(); ++depth) take_step(depth, path[depth]);
  std::vector<Node> nodes{end};
  for (std::size_t depth = path.size(); depth-- > 0;) {
    const Node here = nodes.back();
    const Node later = nodes.size() > 1 ? nodes[nodes.size() - 2] : kNoNode;
    nodes.push_back(std::ranges::find_if(levels_[depth].arrivals(), [&](const Arrival& at) {
                      return at.node != later && at.node != here && at.from != here &&
                             graph_.reaches(graph_.fan(at.node, path[depth]), here);
                    })->node);
  }
  std::ranges::reverse(nodes);
  return nodes;
}

}  // namespace hotpack::runtime::graphs
