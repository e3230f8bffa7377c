// The control constructs of a clause body, as every compiler and the interpreter see them.
// Invariant: a body is read as written and never dereferenced. A variable in the place of a goal is
// call/1 of it, whatever it is bound to at the time.
#pragma once

#include "wam/term/term.hpp"

namespace hotpack::wam {

// Compilers recurse on the nesting of control constructs. Long chains of ',' and ';' do not nest.
inline constexpr std::size_t kMaxControlNesting = 1000;

enum class Control : std::uint8_t {
  Goal,
  Variable,
  NotCallable,
  True,
  Fail,
  Cut,
  And,
  Or,
  If,
  SoftIf,
  Not,
  Scope
};

inline Control control_of(Cell goal) {
  if (goal.is_struct()) {
    switch (goal.address()->bits()) {
      case functors::kAnd.bits(): return Control::And;
      case functors::kOr.bits(): return Control::Or;
      case functors::kIf.bits(): return Control::If;
      case functors::kSoftIf.bits(): return Control::SoftIf;
      case functors::kNot.bits(): return Control::Not;
      case functors::kScope.bits(): return Control::Scope;
      default: return Control::Goal;
    }
  }
  if (goal.is_ref() || goal.is_slot()) return Control::Variable;
  if (goal == atoms::kTrue) return Control::True;
  if (goal == atoms::kCut) return Control::Cut;
  if (goal == atoms::kFail) return Control::Fail;
  return goal.is_callable() ? Control::Goal : Control::NotCallable;
}

inline bool has_subgoals(Control control) { return control >= Control::And; }

// Disjunction, if-then-else and negation are all a chain of alternatives. This is one link.
struct Alternative {
  // None if there is no condition.
  Cell condition;
  bool soft = false;
  Cell body;
  // The alternatives after this one. None only in the last, which has no condition.
  Cell rest;
};

inline Alternative first_alternative(Cell goal) {
  const auto guarded = [](Cell arrow, Cell rest) {
    return Alternative{arrow.argument(0), control_of(arrow) == Control::SoftIf, arrow.argument(1), rest};
  };
  switch (control_of(goal)) {
    case Control::If:
    case Control::SoftIf: return guarded(goal, atoms::kFail);
    case Control::Not: return {goal.argument(0), false, atoms::kFail, atoms::kTrue};
    case Control::Or: {
      const Cell left = goal.argument(0);
      const bool arrow = control_of(left) == Control::If || control_of(left) == Control::SoftIf;
      return arrow ? guarded(left, goal.argument(1)) : Alternative{{}, false, left, goal.argument(1)};
    }
    default: return {{}, false, goal, {}};
  }
}

// Whether a test holds for some goal of a body that is no control construct.
template <typename Test>
bool any_goal(Cell body, Test test) {
  for (TermStack pending{body}; !pending.empty();) {
    const Cell goal = pending.back();
    pending.pop_back();
    if (has_subgoals(control_of(goal))) {
      pending.insert(pending.end(), goal.arguments().begin(), goal.arguments().end());
    } else if (test(goal)) {
      return true;
    }
  }
  return false;
}

struct BodySummary {
  // Calls and inlined tests.
  std::size_t goals = 0;
  std::size_t nesting = 0;
  std::size_t widest_goal = 0;
  bool callable = true;
  // Whether some cut reaches beyond the body itself.
  bool cuts = false;
};

BodySummary summarise_body(Cell body);

// Throws ClauseError, naming the limit, if a compiler could not take this body.
void check_limits(const BodySummary& summary);
// Likewise, and if a goal is not callable.
BodySummary check_body(Cell body);

}  // namespace hotpack::wam
