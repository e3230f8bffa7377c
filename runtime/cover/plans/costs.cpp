#include "runtime/cover/plans/costs.hpp"

#include <cmath>

#include "runtime/cover/joins/estimates.hpp"

namespace hotpack::runtime {
namespace {

using gc::Cell;
using joins::Goal;

constexpr double kPackPerQuery = 250;
constexpr double kPackPerGoal = 150;
constexpr double kPackPerEntry = 12;
constexpr double kPackPerRow = 2;
constexpr double kJoinPerQuery = 500;
constexpr double kJoinPerGoal = 250;
constexpr double kJoinPerRow = 3;
constexpr double kJoinPerLargeRow = 8;
constexpr double kJoinPerBit = 0.02;
constexpr double kMostGainOfStopping = 4;
// Of the rows that pass a test which the statistics say nothing about.
constexpr double kShareOfTest = 0.5;

double share_of_tests(const Goal& goal) {
  double share = 1;
  for (const joins::Test& test : goal.tests) {
    const bool is_constant = goal.kind != Goal::Kind::Test && test.right == joins::Test::kConstant;
    share *= is_constant ? goal.relation->share_of(test.left, Cell::from_bits(test.constant)) : kShareOfTest;
  }
  return share;
}

// By variable: the place of the last goal that has it.
using LastUses = absl::InlinedVector<std::size_t, 16>;

LastUses last_uses_in(const joins::Join& join) {
  LastUses last_uses(join.variables);
  for (std::size_t place = 0; place < join.goals.size(); ++place) {
    for (const joins::Binding binding : join.goals[place].bindings) last_uses[binding.variable] = place;
  }
  return last_uses;
}

// Returns whether the goal is the first to bind a variable that a later one reads.
bool bind_for_later(joins::Domains& domains, const Goal& goal, std::size_t place, const LastUses& last_uses) {
  domains.pass(*goal.relation, goal.bindings);
  bool binds = false;
  for (const joins::Binding binding : goal.bindings) {
    if (last_uses[binding.variable] == place) continue;
    binds |= !domains.is_bound(binding.variable);
    domains.bind(*goal.relation, binding);
  }
  return binds;
}

}  // namespace

std::size_t shared_goals(const cfjit::Query& query, const cfjit::Query& before) {
  const auto is_alike = [](Cell one, Cell other, bool ignores_constants) {
    return one.is_callable() && other.is_callable() && wam::functor_of(one) == wam::functor_of(other) &&
           std::ranges::equal(one.arguments(), other.arguments(), [&](Cell left, Cell right) {
             return left == right || (ignores_constants && !left.is_slot() && !right.is_slot());
           });
  };
  const auto [own, others] = std::ranges::mismatch(
      query.goals, before.goals, [&](Cell one, Cell other) { return is_alike(one, other, false); });
  const bool is_fused =
      own != query.goals.end() && others != before.goals.end() && is_alike(*own, *others, true);
  return static_cast<std::size_t>(own - query.goals.begin()) + (is_fused ? 1 : 0);
}

Costs estimate_costs(const joins::Join& join, std::size_t examples, std::size_t shared_goals) {
  // Enough to be beyond any budget, and far from overflow.
  constexpr double kMostEntries = 1e30;
  const LastUses last_uses = last_uses_in(join);
  joins::Domains domains(join.variables);
  const auto count = static_cast<double>(examples);
  Costs costs{kPackPerQuery, kJoinPerQuery + count};
  double entries = count;
  double scanning = 0;
  for (std::size_t place = 0; place < join.goals.size(); ++place) {
    const Goal& goal = join.goals[place];
    const bool scans = place > 0 && goal.relation != nullptr;
    const double rows = scans ? entries * domains.rows_found(*goal.relation, goal.bindings) : 0;
    const double share = goal.kind == Goal::Kind::NoRows ? kShareOfTest : share_of_tests(goal);
    costs.rows_per_example += rows / count;
    costs.pack += place > shared_goals ? kPackPerGoal : 0;
    scanning += place > shared_goals ? (kPackPerEntry * entries) + (kPackPerRow * rows) : 0;
    const double size = scans ? static_cast<double>(goal.relation->size()) : 0;
    const double per_row = size > kLargeRelation ? kJoinPerLargeRow : kJoinPerRow;
    costs.join +=
        kJoinPerGoal + std::min(per_row * (entries + rows), size * ((per_row * share) + kJoinPerBit));
    const bool binds = goal.kind == Goal::Kind::Rows && bind_for_later(domains, goal, place, last_uses);
    // A goal whose variables nothing reads gets a single try.
    const double found = (scans && goal.kind == Goal::Kind::Rows ? rows : entries) * share;
    entries = std::min(found, binds ? kMostEntries : entries);
  }
  // A pack stops at the first of many solutions, but seldom as early as if they were spread evenly.
  costs.pack += scanning / std::clamp(std::sqrt(entries / count), 1.0, kMostGainOfStopping);
  return costs;
}

}  // namespace hotpack::runtime
