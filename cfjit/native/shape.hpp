// A native unit with its particulars left blank. It holds no address, so it can be compiled on any
// thread, and once for all the units that look alike.
//
// A `term` is the number of a heap pointer that an instance embeds: the cell of a variable or
// constant. Tables, fused keys, children and levels are read from the branch's record.
#pragma once

#include <compare>
#include <vector>

#include "cfjit/plan/pack_plan.hpp"
#include "wam/code/inline_tests.hpp"

namespace hotpack::cfjit {

struct ColumnTerm {
  std::uint32_t column;
  std::uint32_t term;

  friend auto operator<=>(ColumnTerm, ColumnTerm) = default;
};

struct ShapeStep {
  StepKind kind = StepKind::Scan;

  // A scan. A threshold search reads keys[0].
  wam::IndexKind index = wam::IndexKind::Whole;
  std::uint32_t width = 0;
  std::vector<std::uint32_t> keys;
  std::vector<ColumnTerm> checks;
  std::vector<std::pair<std::uint32_t, std::uint32_t>> repeats;
  std::vector<ColumnTerm> binds;
  // Empty unless it is fused.
  std::vector<std::uint32_t> lookup_columns;

  // The forms that its members take. The steps of an inlined member follow this one.
  bool has_leaves = false;
  bool has_records = false;
  std::uint32_t inlined_children = 0;

  friend auto operator<=>(const ShapeStep&, const ShapeStep&) = default;
};

struct Shape {
  // Parents first.
  std::vector<ShapeStep> steps;
  std::uint32_t terms = 0;
  bool counts_entries = false;

  friend auto operator<=>(const Shape&, const Shape&) = default;
};

// The code that the branches share which call goals of one kind. It is given the goal, and the cell of its
// first fresh variable. Any goal can be called; the other kinds first look whether they can do without a
// call.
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
