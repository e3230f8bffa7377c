// A native unit with its particulars left blank. It holds no address, so it can be compiled on any
// thread, and once for all the units that look alike.
//
// A `term` is the number of a heap pointer that an instance embeds: a goal, or the cell of a variable
// or constant. Tables, fused keys, children and levels are read from the branch's record.
#pragma once

#include <compare>
#include <vector>

#include "cfjit/plan/pack_plan.hpp"

namespace hotpack::cfjit {

struct ColumnTerm {
  std::uint32_t column;
  std::uint32_t term;

  friend auto operator<=>(ColumnTerm, ColumnTerm) = default;
};

struct ShapeStep {
  StepKind kind = StepKind::Call;

  // A scan. A threshold search reads keys[0].
  wam::IndexKind index = wam::IndexKind::Whole;
  std::uint32_t width = 0;
  std::vector<std::uint32_t> keys;
  std::vector<ColumnTerm> checks;
  std::vector<std::pair<std::uint32_t, std::uint32_t>> repeats;
  std::vector<ColumnTerm> binds;
  // Empty unless it is fused.
  std::vector<std::uint32_t> lookup_columns;

  // A call. Its binds are the fresh variables that inlined steps read afterwards, from their cells.
  std::uint32_t goal = 0;
  std::uint32_t first_fresh = 0;
  std::uint32_t fresh_count = 0;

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

}  // namespace hotpack::cfjit
