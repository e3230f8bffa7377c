// Finds the rows that meet conditions, in time linear in the relations.
//
// A condition is tried on just the rows that ask for it, top down, until that has cost as much as trying it
// on all. Then it is completed: it gets a bitmap, and costs one AND for 64 rows from then on. So a rare
// sub-query on a large graph touches only what the examples reach, and a common one is computed once.
#pragma once

#include "runtime/cover/joins/conditions.hpp"
#include "runtime/cover/relations/catalog.hpp"

namespace hotpack::runtime::joins {

// A row, and whatever its owner needs to know of it.
struct TaggedRow {
  Row row;
  std::uint32_t tag;
};
using RowList = Array<TaggedRow>;

class SemiJoins {
 public:
  // A subset, as far as bitmaps tell it.
  struct Narrowed {
    // Null while that is all the rows. It may be a condition's own.
    const Word* bits = nullptr;
    Bits memory = {};
    // Of all rows, if the conditions are independent.
    double share = 1;
    // Those that are not complete, and must still be tried.
    Conditions rest = {};
  };

  SemiJoins(Catalog& catalog, ConditionStore& store)
      : allowance_(catalog.allowance()), dictionary_(catalog.dictionary()), store_(store) {}

  // `demand` is how many rows the caller will ask about.
  Narrowed narrow(const Subset& subset, std::size_t demand);
  // Each row is its own tag.
  RowList rows_of(const Subset& subset) { return rows_of(subset, narrow(subset, subset.relation->size())); }
  RowList rows_of(const Subset& subset, const Narrowed& narrowed);
  // Moves the rows that meet all the conditions to the front, in order, and returns their number.
  std::size_t keep(const Conditions& conditions, std::span<TaggedRow> rows);
  void complete(Condition& condition) {
    complete_if_due(condition, static_cast<double>(condition.relation->size()));
  }

 private:
  std::size_t keep(Condition& condition, std::span<TaggedRow> rows);
  std::size_t keep_matching(const Condition& condition, std::span<TaggedRow> rows);
  // The rows of the other relation that these could match, each once, with its key as the tag.
  RowList reach(const Condition& condition, std::span<const TaggedRow> rows);
  template <typename Loop>
  auto with_test(const Condition& condition, Loop loop);

  void complete_if_due(Condition& condition, double demand);
  Bits all_matching(const Condition& condition);

  Allowance& allowance_;
  Dictionary& dictionary_;
  ConditionStore& store_;
};

}  // namespace hotpack::runtime::joins
