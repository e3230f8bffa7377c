// What is known of each variable along one path of a pack, and which goals each depends on.
//
// A variable that a table or the head binds holds a ground value in its own cell. After any other goal
// its variables are loose: maybe unbound, maybe aliased. All loose variables count as linked.
#pragma once

#include <vector>

#include "cfjit/query.hpp"
#include "wam/pack/records.hpp"

namespace hotpack::cfjit {

// A point on the path.
struct PathState {
  // The variables below this number have occurred.
  std::uint32_t variables = 0;
  std::uint32_t depth = 0;
  // The levels that have touched a loose variable.
  wam::Need loose = 0;
};

class Bindings {
 public:
  enum class State : std::uint8_t { Fresh, Loose, Value, PlainNumber };

  explicit Bindings(std::size_t variables) : known_(variables) {}

  // Depths beyond the last bit share it, and never stop needing each other.
  static wam::Need level_of(std::uint32_t depth) { return wam::Need{4} << std::min(depth, kLastDepth); }
  // Every level above `depth`, and one more that stands for the example and is never satisfied.
  static wam::Need all_above(std::uint32_t depth) { return (level_of(depth) - 2) | shared_level(depth); }

  State state(Cell slot, const PathState& path) const {
    return slot.slot_number() >= path.variables ? State::Fresh : known_[slot.slot_number()].state;
  }
  bool has_value(Cell slot, const PathState& path) const { return state(slot, path) >= State::Value; }

  // The levels that the solutions of `goal` depend on.
  wam::Need inputs(Cell goal, const PathState& path) const;

  // Steps past a goal, whose variables end at `variables`. `table` is its table, if it has one.
  // Paths must be walked depth first: this overwrites what siblings knew.
  PathState advance(Cell goal, bool is_head, const wam::Table* table, std::uint32_t variables,
                    PathState path);

 private:
  static constexpr std::uint32_t kLastDepth = 61;

  struct Known {
    State state;
    wam::Need level;
  };

  static wam::Need shared_level(std::uint32_t depth) { return depth > kLastDepth ? level_of(depth) : 0; }

  std::vector<Known> known_;
};

}  // namespace hotpack::cfjit
