// Paths through a graph as a pack: a tree of their common beginnings, walked with a set of nodes at a time.
//
// A path never stays at a node, turns straight back, or returns to its start. Its variables thus differ, as
// far as any three in a row and the first go. The walk samples where it would grow large, the same each time.
#pragma once

#include <absl/container/inlined_vector.h>

#include "runtime/cover/graphs/graph.hpp"

namespace hotpack::runtime::graphs {

using Path = absl::InlinedVector<Step, 6>;

// Calls `visit` for at most `most` of the items, spread evenly.
template <typename Item, typename Visit>
[[gnu::always_inline]] inline void for_sample(std::span<const Item> items, std::size_t most, Visit visit) {
  const std::size_t count = std::min(items.size(), most);
  constexpr std::size_t kFraction = 24;
  const std::uint64_t stride = count == items.size() ? 1U << kFraction : (items.size() << kFraction) / count;
  for (std::size_t taken = 0; taken < count; ++taken) visit(items[(taken * stride) >> kFraction]);
}

class PathPack {
 public:
  static constexpr std::uint32_t kNoPath = UINT32_MAX;

  // A branch is followed by those below it, up to `end`. The first is the root, and has no step.
  struct Branch {
    Step step = 0;
    std::uint32_t path = kNoPath;
    std::uint32_t end = 0;
  };

  // They are distinct. The empty path leads to its start.
  explicit PathPack(std::span<const Path> paths);

  std::span<const Branch> branches() const { return branches_; }

 private:
  std::vector<Branch> branches_;
};

// For one thread.
class PathWalker {
 public:
  struct Arrival {
    Node node;
    // The node before it, or kNoNode if there are several.
    Node from;
    // That a random walk along the path ends here.
    float chance;
  };
  using Arrivals = std::span<const Arrival>;
  using Visit = std::function<void(std::uint32_t path, Arrivals ends)>;

  explicit PathWalker(const Graph& graph) : graph_(graph), places_(graph.node_count()) {}

  // Gives the distinct ends of each path that has any.
  void walk(const PathPack& pack, Node start, const Visit& visit);
  // The nodes of one way along the path, from the start to an end that `walk` gives.
  std::vector<Node> way(const Path& path, Node start, Node end);

 private:
  struct Level {
    Arrivals arrivals() const { return {room.data(), count}; }
    std::vector<Arrival> room;
    std::size_t count = 0;
  };

  void walk_below(std::span<const PathPack::Branch> branches, std::size_t parent, std::size_t depth,
                  const Visit& visit);
  void begin(Node start);
  // Fills the level below `depth`.
  Arrivals take_step(std::size_t depth, Step step);

  const Graph& graph_;
  Node start_ = kNoNode;
  std::vector<Level> levels_;
  // By node: its place in the level that is being filled, if it is there.
  std::vector<std::uint32_t> places_;
};

}  // namespace hotpack::runtime::graphs
