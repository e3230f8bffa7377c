#include "cfjit/query/query.hpp"

#include <utility>

#include "wam/code/body.hpp"
#include "wam/code/chain.hpp"
#include "wam/code/clause.hpp"

namespace hotpack::cfjit {
namespace {

using wam::Control;

void flatten(Cell body, std::vector<Cell>& goals) {
  for (; wam::control_of(body) == Control::And; body = body.argument(1)) flatten(body.argument(0), goals);
  if (body != wam::atoms::kTrue) goals.push_back(body);
}

// A cut prunes only the goals to its left, so those up to the last cut become one goal that contains it.
void enclose_cuts(wam::Arena& arena, std::vector<Cell>& goals) {
  auto end = goals.end();
  while (!wam::summarise_body(end[-1]).cuts) --end;
  const Cell enclosed = wam::chain_goals(arena, wam::atoms::kComma, {goals.begin(), end});
  goals.erase(goals.begin() + 1, end);
  goals.front() = wam::make_term(arena, wam::atoms::kScope, {enclosed});
}

// Empty unless the body is a row of ordinary goals and their negations, as most are.
std::span<const Cell> plain_goals(wam::Arena& arena, Cell body) {
  const auto is_plain = [](Cell goal) {
    if (goal.has_functor(wam::functors::kNot)) goal = goal.argument(0);
    return wam::control_of(goal) == Control::Goal && goal.arguments().size() <= wam::kMaxPredicateArity;
  };
  std::size_t count = 1;
  Cell rest = body;
  for (; rest.has_functor(wam::functors::kAnd) && is_plain(rest.argument(0)); rest = rest.argument(1))
    ++count;
  if (!is_plain(rest)) return {};
  const std::span goals(arena.allocate(count), count);
  for (Cell& goal : goals.first(count - 1)) goal = std::exchange(body, body.argument(1)).argument(0);
  goals.back() = body;
  return goals;
}

}  // namespace

Query make_query(wam::Arena& arena, Cell head, Cell body, std::uint32_t variables) {
  if (const std::span<const Cell> goals = plain_goals(arena, body); !goals.empty())
    return {head, body, goals, variables};
  wam::BodySummary summary = wam::summarise_body(body);
  if (!summary.callable) {
    body = wam::make_term(arena, wam::atoms::kCall, {body});
    summary = {};
  }
  // Enclosing the cuts adds a scope and a conjunction.
  if (summary.cuts) summary.nesting += 3;
  wam::check_limits(summary);
  std::vector<Cell> goals;
  flatten(body, goals);
  if (summary.cuts) enclose_cuts(arena, goals);
  return {head, body, arena.copy(goals), variables};
}

}  // namespace hotpack::cfjit
