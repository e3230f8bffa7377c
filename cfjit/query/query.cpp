#include "cfjit/query/query.hpp"

#include "wam/code/body.hpp"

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
  Cell enclosed = end[-1];
  for (auto goal = end - 1; goal != goals.begin();)
    enclosed = wam::make_term(arena, wam::atoms::kComma, {*--goal, enclosed});
  goals.erase(goals.begin() + 1, end);
  goals.front() = wam::make_term(arena, wam::atoms::kScope, {enclosed});
}

}  // namespace

Query make_query(wam::Arena& arena, Cell head, Cell body, std::uint32_t variables) {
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
