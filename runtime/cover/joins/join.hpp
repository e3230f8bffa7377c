// A query as a join: goals on relations, and tests, whose order no longer matters.
// Invariant: none of its goals could raise an error or have an effect where it was written, and each test
// and negation names only variables that were bound there.
#pragma once

#include <absl/container/inlined_vector.h>

#include "runtime/cover/relations/relation.hpp"

namespace hotpack::runtime::joins {

using Variable = std::uint32_t;

struct Binding {
  Column column;
  Variable variable;
};
// Each variable once, in the order of the columns. One that no other goal has may be left out.
using Bindings = absl::InlinedVector<Binding, 4>;

// Compares a column with another, or with a constant.
struct Test {
  // The first two compare terms, and the rest plain numbers.
  enum class Kind : std::uint8_t { Same, Different, Less, Greater, AtMost, AtLeast, Equal, Unequal };
  static constexpr Column kConstant = UINT16_MAX;

  Kind kind;
  Column left;
  Column right = kConstant;
  // The bits of a cell for terms, and of a double for numbers.
  Word constant = 0;

  bool compares_numbers() const { return kind >= Kind::Less; }
};

struct Goal {
  enum class Kind : std::uint8_t { Rows, NoRows, Test };

  Goal(Kind its_kind, Relation* its_relation, Cell its_term)
      : kind(its_kind), relation(its_relation), term(its_term) {}

  Kind kind;
  Relation* relation;
  // As written. None for the examples of a query without a head.
  Cell term;
  // bond(A, B, B, double) has the bindings A and B, and tests for its last two columns. A goal that is a
  // test has no relation, and its bindings say what the test's columns stand for.
  Bindings bindings;
  absl::InlinedVector<Test, 2> tests;
};

struct Join {
  // The first is the head, on the examples. The rest are in their written order.
  std::vector<Goal> goals;
  // The last stands for the model block.
  std::uint32_t variables = 0;
  // The functors of goals that nothing defines.
  std::vector<Cell> undefined;
};

inline const Binding* find_binding(const Bindings& bindings, Variable variable) {
  const auto* const found = std::ranges::find(bindings, variable, &Binding::variable);
  return found != bindings.end() ? found : nullptr;
}

}  // namespace hotpack::runtime::joins
