// What is known of each variable along one path of a pack, and which goals each depends on.
//
// A variable that a table, a memoised call or the head binds holds a ground value in its own cell. After
// any other goal its variables are unknown: maybe unbound, maybe aliased. All unknown variables count as
// linked.
//
// After `e(E) :- age(E, N), likes(E, X)`, with a table of numbers for age/2 and rules for likes/2, E is
// ground, N is a plain number, X is unknown, and any other variable is fresh.
#pragma once

#include <vector>

#include "cfjit/query/query.hpp"
#include "wam/pack/pack_state.hpp"

namespace hotpack::cfjit {

// Bit N stands for variable N. The last bit stands for all later variables too.
using VariableSet = Word;
constexpr VariableSet variable_bit(std::uint32_t number) { return Word{1} << std::min(number, 63U); }

// A point on the path.
struct PathState {
  // The variables below this number have occurred.
  std::uint32_t variables = 0;
  std::uint32_t depth = 0;
  // The levels that have touched an unknown variable.
  wam::ConflictSet unknown = 0;
};

class Instantiations {
 public:
  enum class State : std::uint8_t { Fresh, Unknown, Ground, PlainNumber };

  explicit Instantiations(std::size_t variables) : known_(variables) {}

  // Depths beyond the last bit share it, and are always among each other's conflicts.
  static wam::ConflictSet level_of(std::uint32_t depth) {
    return wam::ConflictSet{4} << std::min(depth, kLastDepth);
  }
  // Every level above `depth`, and one more that stands for the example and is never satisfied.
  static wam::ConflictSet all_above(std::uint32_t depth) {
    return (level_of(depth) - 2) | shared_level(depth);
  }

  State state(Cell slot, const PathState& path) const {
    return slot.slot_number() >= path.variables ? State::Fresh : known_[slot.slot_number()].state;
  }
  bool is_ground(Cell slot, const PathState& path) const { return state(slot, path) >= State::Ground; }

  // The levels that the solutions of `goal` depend on.
  wam::ConflictSet inputs(Cell goal, const PathState& path) const;

  // Steps past a goal, whose variables end at `variables`. `table` is its table, if it has one.
  // Paths must be walked depth first: this overwrites what siblings knew.
  PathState advance(Cell goal, bool is_head, const wam::Table* table, bool is_memoised,
                    std::uint32_t variables, PathState path);

 private:
  static constexpr std::uint32_t kLastDepth = 61;

  struct Known {
    State state;
    wam::ConflictSet level;
  };

  static wam::ConflictSet shared_level(std::uint32_t depth) {
    return depth > kLastDepth ? level_of(depth) : 0;
  }

  std::vector<Known> known_;
};

}  // namespace hotpack::cfjit
