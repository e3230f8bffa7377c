#include "wam/code/wake_points.hpp"

#include "wam/code/body.hpp"
#include "wam/code/chain.hpp"
#include "wam/code/inline_tests.hpp"

namespace hotpack::wam {
namespace {

class WakePoints {
 public:
  WakePoints(const ClauseSource& clause, Traits expected, Arena& arena)
      : arena_(arena),
        after_bindings_((expected & traits::kConstrains) != 0),
        after_cuts_((expected & traits::kCleansUp) != 0),
        is_met_(clause.variables) {}

  Cell run(const ClauseSource& clause) {
    bool binds = false;
    for (const Cell parameter : clause.head) binds |= !meet(parameter);
    return rewrite(clause.body, binds && after_bindings_, false);
  }

 private:
  // Returns whether it is a variable that has not occurred before.
  bool meet(Cell term) {
    const bool is_new = term.is_slot() && !is_met_[term.slot_number()];
    for_each_slot(term, [&](std::uint32_t number) { is_met_[number] = true; });
    return is_new;
  }

  Cell make(Cell name, Cell left, Cell right) { return make_term(arena_, name, {left, right}); }

  bool may_bind(Cell goal) {
    const std::optional<BinaryTest> test = binary_test_of(goal);
    if (test == BinaryTest::unify || test == BinaryTest::is) {
      const bool sets_right = meet(goal.argument(1)) && test == BinaryTest::unify;
      return !meet(goal.argument(0)) && !sets_right;
    }
    meet(goal);
    return !test && !type_test_of(goal);
  }

  void add(Cell body, std::vector<Cell>& goals, bool& is_due) {
    for (; control_of(body) == Control::And; body = body.argument(1)) add(body.argument(0), goals, is_due);
    const Control control = control_of(body);
    if (control == Control::True) return;
    if (std::exchange(is_due, false)) goals.push_back(atoms::kWake);
    if (after_bindings_ && binary_test_of(body) == BinaryTest::not_unify) {
      const Cell unification = make(atoms::kUnify, body.argument(0), body.argument(1));
      return goals.push_back(rewrite_alternatives(make_term(arena_, atoms::kNot, {unification})));
    }
    if (control == Control::Scope) {
      goals.push_back(make_term(arena_, atoms::kScope, {rewrite(body.argument(0), false, false)}));
    } else {
      goals.push_back(has_subgoals(control) ? rewrite_alternatives(body) : body);
    }
    if (control == Control::Cut && after_cuts_) goals.push_back(atoms::kWake);
    if (control != Control::Cut && control != Control::Fail) is_due = may_bind(body) && after_bindings_;
  }

  Cell rewrite(Cell body, bool is_due, bool is_condition) {
    std::vector<Cell> goals;
    add(body, goals, is_due);
    if (is_due && is_condition) goals.push_back(atoms::kWake);
    return chain_goals(arena_, atoms::kComma, goals);
  }

  Cell rewrite_alternatives(Cell rest) {
    std::vector<Cell> branches;
    while (!rest.is_none()) {
      const Alternative alternative = first_alternative(rest);
      rest = alternative.rest;
      if (alternative.condition.is_none()) {
        branches.push_back(rewrite(alternative.body, false, false));
        continue;
      }
      const Cell condition = rewrite(alternative.condition, false, true);
      const Cell then = rewrite(alternative.body, false, false);
      branches.push_back(make(alternative.soft ? atoms::kSoftArrow : atoms::kArrow, condition,
                              after_cuts_ ? make(atoms::kComma, atoms::kWake, then) : then));
    }
    return chain_goals(arena_, atoms::kSemicolon, branches);
  }

  Arena& arena_;
  bool after_bindings_;
  bool after_cuts_;
  std::vector<bool> is_met_;
};

}  // namespace

Cell with_wake_points(const ClauseSource& clause, Traits expected, Arena& arena) {
  return (expected & traits::kWakes) == 0 ? clause.body : WakePoints(clause, expected, arena).run(clause);
}

}  // namespace hotpack::wam
