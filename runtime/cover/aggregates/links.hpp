// Conditions on one value of a row, its link: product(P, fruit), \+ product(P, tool), or Channel == web. Each
// is decided once for each row of the linked table. Links that meet the same conditions are a class, and
// there are few of those. So a row needs one lookup, of its link's class, and a feed asks the small table
// '$holds'(Class, Condition).
#pragma once

#include "runtime/cover/aggregates/aggregate.hpp"
#include "runtime/cover/aggregates/fold_pack.hpp"

namespace hotpack::runtime {

struct CellHash {
  std::size_t operator()(Cell cell) const {
    const Word mixed = wam::mix(0, cell.bits());
    return mixed ^ (mixed >> 32);
  }
};

class LinkConditions {
 public:
  // A table with more than `most_rows` is not worth going through.
  LinkConditions(TableCatalog& tables, std::size_t most_rows) : tables_(tables), most_rows_(most_rows) {}

  // Returns the goals of a feed, with '$holds'/2 for each such condition. `kept` has the variables that it
  // accumulates.
  std::vector<Cell> replace_in(std::span<const Cell> goals, std::span<const Cell> kept);
  // Returns false if they ran out of budget.
  bool decide(WorkerPool& workers);
  // It has a row for each solution of each condition.
  const wam::Table& holds() const { return holds_; }
  Cell class_of(Cell link) const {
    const auto found = classes_.find(link);
    return Cell::integer(found != classes_.end() ? found->second : 0);
  }
  // As Link-Goals.
  std::span<const Cell> conditions() const { return conditions_; }

 private:
  // How many of the goals from `first` on are one. The variables that they do not bind are only `link`.
  std::size_t length_at(std::span<const Cell> goals, std::size_t first, Cell link,
                        std::span<const Cell> kept);
  bool is_light(Cell goal, HashMap<Cell, bool>& are_plain) const;
  // The condition that begins at `first`. The variables in `outside` are those that something else has.
  struct Found {
    Cell link;
    std::size_t length;
    std::size_t number;
  };
  std::optional<Found> find_at(std::span<const Cell> goals, std::size_t first, std::span<const Cell> outside);
  std::size_t number_of(Cell link, Cell body);
  std::size_t number_of_negation(Cell link, Cell goal, std::size_t negated);
  void list_conditions_of(std::uint32_t link_class);
  bool decide_on(const wam::Table& table, std::span<const std::size_t> numbers, WorkerPool& workers);
  void add_solution(Cell link, std::size_t condition);

  TableCatalog& tables_;
  std::size_t most_rows_;
  // How many rows the conditions with tests may add. Those with only constants share the rows among them.
  std::size_t rows_at_most_ = 0;
  wam::Arena arena_;
  std::vector<Cell> conditions_;
  // By the number of a negation, that of the condition which it negates.
  std::map<std::size_t, std::size_t> negations_;
  // By link.
  HashMap<Cell, std::uint32_t, CellHash> classes_;
  // Class 0 meets only the negations. Each of the others is an earlier class, and one more solution of a
  // condition.
  TupleNumbers extensions_{2};
  wam::Table holds_{2, false};
};

}  // namespace hotpack::runtime
