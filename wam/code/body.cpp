#include "wam/code/body.hpp"

#include <fmt/core.h>

#include "wam/code/clause.hpp"

namespace hotpack::wam {

BodySummary summarise_body(Cell body) {
  struct Part {
    Cell goal;
    std::size_t nesting;
    bool opaque;
  };
  BodySummary summary;
  absl::InlinedVector<Part, 8> pending{{body, 0, false}};
  while (!pending.empty()) {
    const auto [goal, nesting, opaque] = pending.back();
    pending.pop_back();
    summary.nesting = std::max(summary.nesting, nesting);
    const Control control = control_of(goal);
    if (control == Control::Goal)
      summary.widest_goal = std::max(summary.widest_goal, goal.arguments().size());
    summary.goals += control == Control::Goal || control == Control::Variable ? 1 : 0;
    summary.callable &= control != Control::NotCallable;
    summary.cuts |= control == Control::Cut && !opaque;
    if (!has_subgoals(control)) continue;
    if (goal.arguments().size() == 2) {
      const Control right = control_of(goal.argument(1));
      const bool chains = right == control && (control == Control::And || control == Control::Or);
      pending.push_back({goal.argument(1), nesting + (chains ? 0 : 1), opaque});
    }
    pending.push_back(
        {goal.argument(0), nesting + 1, opaque || (control != Control::And && control != Control::Or)});
  }
  return summary;
}

BodySummary check_body(Cell body) {
  const BodySummary summary = summarise_body(body);
  if (!summary.callable) throw ClauseError("a goal must be an atom, a compound term or a variable");
  check_limits(summary);
  return summary;
}

void check_limits(const BodySummary& summary) {
  if (summary.nesting > kMaxControlNesting) {
    throw ClauseError(fmt::format("control constructs may nest at most {} deep", kMaxControlNesting));
  }
  if (summary.widest_goal > kMaxPredicateArity) {
    throw ClauseError(fmt::format("a goal may have at most {} arguments", kMaxPredicateArity));
  }
}

}  // namespace hotpack::wam
