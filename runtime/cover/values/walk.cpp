#include "runtime/cover/values/walk.hpp"

#include "runtime/base/collections/ranges.hpp"
#include "runtime/cover/aggregates/templates.hpp"
#include "wam/code/body.hpp"

namespace hotpack::runtime {
namespace {

using graphs::Body, graphs::Side;

// Returns whether they are few enough, and all on tables of two columns.
bool list_edges(Cell body, const wam::Database& database, std::vector<Cell>& goals) {
  if (wam::control_of(body) == wam::Control::And)
    return list_edges(body.argument(0), database, goals) && list_edges(body.argument(1), database, goals);
  goals.push_back(body);
  return goals.size() <= Body::kMaxGoals && body.is_struct() && body.arguments().size() == 2 &&
         std::ranges::all_of(body.arguments(), &Cell::is_slot) && plain_table_of(body, database) != nullptr;
}

// `variables` has X, Y and the others, in the order of variables_on(). Each goal is without its relation.
std::optional<std::vector<Body::Goal>> sides_of(std::span<const Cell> goals,
                                                std::span<const Cell> variables) {
  std::vector<Body::Goal> sides;
  for (const Cell goal : goals) {
    const graphs::VariablePair pair{index_of(variables, goal.argument(0)),
                                    index_of(variables, goal.argument(1))};
    for (const Side side : {Side::XY, Side::XZ, Side::ZW, Side::ZY, Side::WY}) {
      if (graphs::variables_on(side) == pair) sides.push_back({side, 0});
      if (graphs::variables_on(side) == graphs::VariablePair(pair.second, pair.first))
        sides.push_back({side, 1});
    }
  }
  const auto count = [&](Side side) { return std::ranges::count(sides, side, &Body::Goal::side); };
  const bool is_tied = count(Side::XY) > 0 || (count(Side::XZ) > 0 && count(Side::ZY) > 0);
  const bool is_long_path = count(Side::XZ) == 1 && count(Side::ZW) == 1 && count(Side::WY) == 1;
  if (sides.size() != goals.size() || !(variables.size() < 4 ? is_tied : is_long_path)) return std::nullopt;
  return sides;
}

std::optional<Body> read_body(std::span<const Cell> goals, Cell start, Cell end, TableCatalog& tables) {
  std::vector<Cell> variables{start, end};
  for (const Cell variable : slots_in(goals)) index_adding(variables, variable);
  if (variables.size() > 4) return std::nullopt;
  std::optional<std::vector<Body::Goal>> sides = sides_of(goals, variables);
  if (!sides && variables.size() == 4) {
    std::swap(variables[2], variables[3]);
    sides = sides_of(goals, variables);
  }
  if (!sides) return std::nullopt;
  for (std::size_t at = 0; at < goals.size(); ++at) {
    const std::size_t relation = tables.relation_for(*plain_table_of(goals[at], tables.database));
    if (relation == graphs::Graph::kMaxRelations) return std::nullopt;
    (*sides)[at].step += graphs::step_along(relation);
  }
  return Body::of(*sides);
}

// Fills in what follows the count, and returns whether the walk can do that too.
bool read_ending(const ValueQuery& query, Cell count, Walk& walk) {
  if (query.value != count) walk.value = query.value;
  if (query.value != count && !query.value.is_int()) return false;
  if (query.goals.size() == 1) return true;
  const Cell comparison = query.goals.back();
  walk.test = wam::binary_test_of(comparison);
  if (query.goals.size() > 2 || !walk.test || !wam::is_comparison(*walk.test) ||
      comparison.argument(0) != count || !comparison.argument(1).is_int())
    return false;
  walk.limit = comparison.argument(1).as_int();
  return true;
}

}  // namespace

Cell Walk::result(std::uint64_t count) const {
  const auto number = static_cast<std::int64_t>(count);
  // In the order of BinaryTest.
  const std::array holds{(number < limit), (number > limit), number <= limit,
                         number >= limit,  number == limit,  number != limit};
  if (test && !holds[std::size_t(*test)]) return {};
  return value.is_none() ? Cell::integer(number) : value;
}

std::optional<Walk> read_walk(const ValueQuery& query, TableCatalog& tables, wam::Arena& arena) {
  if (query.goals.empty() || !is_aggregate_all(query.goals.front())) return std::nullopt;
  NewVariables fresh(query.variables);
  const std::optional<AggregateGoal> counted =
      read_aggregate(query.goals.front(), tables.database, fresh, arena);
  std::vector<Cell> goals;
  if (!counted || counted->measures.size() != 1 ||
      counted->measures.front().kind != wam::AccumulatorKind::Log ||
      !list_edges(counted->goal, tables.database, goals) || goals.size() < 2)
    return std::nullopt;

  Walk walk{.body = {}, .functor = query.head.is_struct() ? wam::functor_of(query.head) : Cell()};
  const std::span<const Cell> given =
      query.head.is_struct() ? query.head.arguments() : std::span(&query.head, query.head.is_none() ? 0 : 1);
  const std::vector<Cell> in_goals = slots_in(goals);
  const Cell count = query.goals.front().arguments().back();
  if (!std::ranges::equal(slots_in(given), given) || !count.is_slot() || contains(given, count) ||
      contains(in_goals, count) || !read_ending(query, count, walk))
    return std::nullopt;

  std::vector<Cell> ends = filtered(in_goals, [&](Cell variable) { return contains(given, variable); });
  if (ends.size() > 1) return std::nullopt;
  if (!ends.empty()) walk.start = index_of(given, ends.front());
  for (const Cell variable : counted->measures.front().arguments) {
    if (!contains(given, variable)) ends.push_back(variable);
  }
  const std::optional<Body> body =
      ends.size() == 2 ? read_body(goals, ends[0], ends[1], tables) : std::nullopt;
  if (!body) return std::nullopt;
  walk.body = *body;
  return walk;
}

}  // namespace hotpack::runtime
