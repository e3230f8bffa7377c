// What elimination leaves of a goal: a condition on the rows of another. With
//   has_car(A, B), has_load(B, C), circle(C)
// the last goal becomes a condition on the rows of has_load, and those two one on the rows of has_car.
//
// Each condition is made only once, from the conditions in it. So its address is the canonical form of a
// sub-query, whatever the names of the variables and the order of the goals, and queries share its result.
#pragma once

#include "runtime/cover/joins/join.hpp"
#include "runtime/cover/relations/memo.hpp"

namespace hotpack::runtime::joins {

struct Condition;
using Conditions = absl::InlinedVector<Condition*, 4>;

// The rows of a relation that meet some conditions.
struct Subset {
  void add(Condition& condition);

  Relation* relation = nullptr;
  // Each once, the oldest first.
  Conditions conditions = {};
};

struct Condition {
  // A row must pass the test; or some row of `other`, or none, must have its values in `other_columns`.
  enum class Kind : std::uint8_t { Test, Match, NoMatch };

  bool is_complete() const { return bits.data() != nullptr; }

  Kind kind;
  Relation* relation;
  Test test = {};
  Columns columns = {};
  Subset other = {};
  Columns other_columns = {};
  std::size_t number = 0;
  // Of the conditions inside each other, down to those that are completed ahead. It is 0 for such a one.
  std::size_t depth = 1;

  // Once it has been tried on all rows: those that meet it, and their share.
  Bits bits = {};
  double share = 1;
  // Until then: the work of trying it on some.
  std::uint64_t spent = 0;
};

class ConditionStore {
 public:
  using Key = Memo<Condition>::Key;

  explicit ConditionStore(Allowance& allowance) : conditions_(allowance) {}

  Condition& test(Relation& relation, const Test& test);
  Condition& match(Condition::Kind kind, Relation& relation, const Columns& columns, const Subset& other,
                   const Columns& other_columns);

  static void add_to_key(Key& key, const Subset& subset);

 private:
  Memo<Condition> conditions_;
};

}  // namespace hotpack::runtime::joins
