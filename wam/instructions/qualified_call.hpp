// Module:Goal and Module:Head, on the heap.
#pragma once

#include "wam/engine/machine.hpp"
#include "wam/store/goal_resolver.hpp"

namespace hotpack::wam {

// It also knows the predicates that the machine's goals have made.
class RunningGoalResolver final : public GoalResolver {
 public:
  explicit RunningGoalResolver(Machine& machine) : GoalResolver(machine.database), machine_(machine) {}

  Cell* allocate(std::size_t cells) override { return machine_.heap.allocate(cells); }
  Cell find_private(Cell module, Cell functor) const override;

  // What a call of the term runs. It has no qualifier left outside its goals, but for system:Goal.
  Cell to_goal(Cell term);
  // The head under the name of the predicate that a call would reach.
  Cell to_head(Cell term);
  // Likewise, but a module gets a predicate of its own if it has none, and none is exported.
  Cell to_head_for_change(Qualified head);

 private:
  bool is_replaced(Cell functor) const override;
  void count_step() override { machine_.charge_more(steps_, kItemsPerStep); }

  static constexpr std::size_t kItemsPerStep = 8;

  Machine& machine_;
  std::size_t steps_ = 0;
};

// The predicate `:`/2.
const Word* call_qualified(Machine& machine);

}  // namespace hotpack::wam
