// A native unit with its particulars left blank. It holds no address, so it can be compiled on any
// thread, and once for all the units that look alike.
//
// Tables, fused keys, children and levels are read from the wam::PackBranch as the code runs.
#pragma once

#include <compare>
#include <vector>

#include "cfjit/steps/step.hpp"

namespace hotpack::cfjit {

// For car(A, B), long(B), with A ground, it is listed as
//   unit of 2 terms
//     table_scan: width 2, dense index, key T0, column 1 to T1, 1 inlined
//       table_scan: width 1, dense index, key T1, leaves
struct Shape {
  // Parents first.
  std::vector<StepShape> steps;
  std::uint32_t terms = 0;
  bool counts_entries = false;

  friend auto operator<=>(const Shape&, const Shape&) = default;
};

// The code that the branches share which call goals of one kind. It is given the goal, and the cell of its
// first fresh variable. Any goal can be called; the other kinds first look whether they can do without a
// call. For a goal on a table, with the second of two arguments fresh, it is listed as
//   goal_call of a table: 2 arguments, outputs 10
// where the outputs are in binary.
struct CallShape {
  enum class Kind : std::uint8_t { Any, Table, Comparison };

  Kind kind = Kind::Any;
  wam::BinaryTest comparison = {};
  // Of a table. Bit N of `outputs` is set if argument N is a fresh variable.
  std::uint32_t arity = 0;
  bool per_model = false;
  std::uint32_t outputs = 0;
  bool has_children = false;
  bool counts_entries = false;

  friend auto operator<=>(const CallShape&, const CallShape&) = default;
};

// A branch's entry to such code, which embeds those two terms.
struct CallEntry {
  static constexpr std::uint32_t kGoal = 0;
  static constexpr std::uint32_t kFresh = 1;
  static constexpr std::uint32_t kTerms = 2;
};

// Each is equal only for equal shapes.
std::string listing_of(const Shape& shape);
std::string listing_of(const CallShape& shape);
std::string listing_of(CallEntry entry);

}  // namespace hotpack::cfjit
