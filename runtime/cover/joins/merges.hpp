// Shortens a cycle by joining two of its goals, and dropping the variables that no other goal has.
//   cast(M, X), cast(M, Y)
// becomes one relation of the pairs X, Y. That is worth more than a search if the tables are small for the
// number of examples, or the cycle is long. The results are remembered like conditions.
#pragma once

#include "runtime/cover/joins/reduction.hpp"
#include "runtime/cover/joins/semi_joins.hpp"

namespace hotpack::runtime::joins {

struct Merge {
  std::size_t first;
  std::size_t second;
  // An estimate, in rows. Zero if the result is remembered.
  double cost = 0;

  // Of each of the two: the columns that they share, and those that the result gets from it.
  std::array<Columns, 2> shared = {};
  std::array<Columns, 2> kept = {};
  Bindings bindings = {};
};

class Merges {
 public:
  Merges(Catalog& catalog, SemiJoins& semi_joins)
      : catalog_(catalog), semi_joins_(semi_joins), results_(catalog.allowance()) {}

  // Empty if no two nodes of the core can be merged within the memory budget.
  std::optional<Merge> cheapest(const Reduction& reduction, const Core& core);
  void apply(const Merge& merge, Reduction& reduction);

 private:
  std::optional<Merge> consider(const Reduction& reduction, std::size_t first, std::size_t second);
  std::unique_ptr<Relation> compute(const Merge& merge, const Subset& first, const Subset& second);
  Bits bits_of(const Subset& subset);

  Catalog& catalog_;
  SemiJoins& semi_joins_;
  Memo<std::unique_ptr<Relation>> results_;
};

}  // namespace hotpack::runtime::joins
