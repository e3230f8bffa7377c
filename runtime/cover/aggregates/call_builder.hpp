// Builds the call of a fold, goal by goal.
#pragma once

#include "runtime/cover/aggregates/calls.hpp"
#include "runtime/cover/aggregates/templates.hpp"

namespace hotpack::runtime {

class CallBuilder {
 public:
  // `bound` are the variables that earlier goals may have bound, and `inputs` those of them that have a
  // number already.
  CallBuilder(const HashSet<Cell>& bound, std::vector<Cell> inputs, bool is_ordered, TableCatalog& tables,
              wam::Arena& arena);

  // These return false, and change nothing that counts, for a goal that it cannot take. Each result of an
  // aggregate is a variable that is not bound.
  bool take_aggregate(const AggregateGoal& goal);
  bool take_arithmetic(Cell goal);

  bool has_bound(Cell variable) const { return bound_.contains(variable) || defined_.contains(variable); }
  bool has_defined(Cell variable) const { return defined_.contains(variable); }
  // Whether the order of a sum may change its value.
  bool may_round(Cell variable) const;
  // Returns false unless it is a small constant, or a variable that is bound.
  bool add_output(Cell term);

  FoldCall call;

 private:
  struct Defined {
    std::uint32_t instruction;
    // None unless it is an expression of the inputs.
    Cell expression = {};
  };

  std::optional<std::uint32_t> input_number(Cell variable);
  std::optional<std::uint32_t> instruction_of(Cell term);
  // With inputs and local variables for its slots. None if it has a variable that only the formula knows.
  Cell for_aggregate(Cell term, bool inlines_definitions);
  void read_results(const AggregateGoal& goal);

  const HashSet<Cell>& bound_;
  bool is_ordered_;
  TableCatalog& tables_;
  wam::Arena& arena_;
  HashMap<Cell, Defined> defined_;
};

}  // namespace hotpack::runtime
