// The plan of a search by lanes: an order for the goals of a core, and each as a stage.
//
// A lane is one partial binding: the example that it started from, and a value for each variable that a later
// stage needs. A stage takes a vector of lanes, and hands those that get past its goal to the next.
#pragma once

#include "runtime/cover/joins/reduction.hpp"
#include "runtime/cover/joins/semi_joins.hpp"

namespace hotpack::runtime::joins {

// In one vector. The vectors of a few stages then fit the processor's first cache.
inline constexpr std::size_t kLanes = 512;

struct Stage {
  struct Copy {
    const Id* from;
    Id* to;
  };

  // A column of the rows, and the values of the lanes that it must have.
  struct Check {
    const Id* column;
    const Id* values;
  };

  const Node* node = nullptr;
  // Of the lanes that it is given.
  Id* origins = nullptr;
  // For the next stage: from those lanes, and from the rows that they find.
  absl::InlinedVector<Copy, 4> carried = {};
  absl::InlinedVector<Copy, 4> bound = {};
  // Whether a lane goes on at most once, because later stages read nothing of its rows.
  bool only_decides = false;

  // Of a test: its operands are the first two values of `locating`.
  cfjit::LaneLoop locate = {};
  cfjit::LaneOperands locating = {};
  cfjit::LaneLoop sift = {};
  cfjit::LaneOperands sifting = {};
  // Those that the loop has no operands left for.
  std::vector<Check> further_checks = {};
  SemiJoins::Narrowed rows = {};

  // Room to work in, each for a vector.
  std::uint32_t* active = nullptr;
  std::uint32_t* candidates = nullptr;
  std::uint32_t* matched = nullptr;
  std::array<Word, (kLanes / kWordBits) + 1> passed = {};
  Array<Id> memory = {};
};

struct SearchPlan {
  // The columns of the examples that the core reads, and where the first stage wants them.
  Columns key;
  absl::InlinedVector<Stage::Copy, 4> start;
  // The nodes of the stages.
  Core order;
  std::vector<Stage> stages;
};

// `examples` is how many will be searched.
SearchPlan plan_search(const Reduction& reduction, const Core& core, std::size_t examples, Catalog& catalog,
                       SemiJoins& semi_joins);

}  // namespace hotpack::runtime::joins
