#include "cfjit/plan/threshold.hpp"

#include <cmath>

#include "wam/code/body.hpp"
#include "wam/code/inline_tests.hpp"

namespace hotpack::cfjit {
namespace {

// One clause, called with a variable that holds a plain number and with a constant.
class GuardedClause {
 public:
  enum class Result : std::uint8_t { Unknown, Never, IfIdentical, IfThreshold };

  GuardedClause(const wam::ClauseSource& clause, Cell goal) : clause_(clause), goal_(goal) {}

  // `last` allows cuts, which then have no clause to prune.
  Result run(bool last) {
    if (!clause_.head[0].is_slot() || !clause_.head[1].is_slot()) return Result::Unknown;
    const bool identical = clause_.head[0] == clause_.head[1];
    for (Cell rest = clause_.body; !rest.is_none();) {
      const bool more = wam::control_of(rest) == wam::Control::And;
      const Cell goal = more ? rest.argument(0) : rest;
      rest = more ? rest.argument(1) : Cell();
      if (goal == wam::atoms::kTrue || (last && goal == wam::atoms::kCut)) continue;
      const std::optional<bool> passes = decide_guard(goal);
      if (passes == false) return Result::Never;
      if (!passes && (identical || !take_comparison(goal))) return Result::Unknown;
    }
    if (identical) return Result::IfIdentical;
    return threshold ? Result::IfThreshold : Result::Unknown;
  }

  std::optional<Threshold> threshold;

 private:
  // None for a variable that the head does not bind.
  Cell in_caller(Cell term) const {
    if (!term.is_slot()) return term;
    const auto found = std::ranges::find(clause_.head, term);
    return found == clause_.head.end()
               ? Cell()
               : goal_.argument(static_cast<std::size_t>(found - clause_.head.begin()));
  }

  std::optional<bool> decide_guard(Cell goal) const {
    const bool negated = goal.has_functor(wam::functors::kNot);
    if (negated) goal = goal.argument(0);
    const std::optional<wam::TypeTest> test = wam::type_test_of(goal);
    // A column may mix integers and floats.
    if (!test || *test == wam::TypeTest::Integer || *test == wam::TypeTest::Float) return std::nullopt;
    if (!goal.argument(0).is_slot() || in_caller(goal.argument(0)).is_none()) return std::nullopt;
    return wam::has_type(*test, Cell::integer(0)) != negated;
  }

  bool take_comparison(Cell goal) {
    if (threshold || !wam::binary_test_of(goal)) return false;
    const std::array cells{wam::functor_of(goal), in_caller(goal.argument(0)), in_caller(goal.argument(1))};
    threshold = threshold_of(Cell::structure(cells.data()));
    return threshold.has_value();
  }

  const wam::ClauseSource& clause_;
  Cell goal_;
};

}  // namespace

std::optional<Threshold> unfold_threshold(Cell goal, const wam::Database& database) {
  if (!goal.is_struct() || goal.arguments().size() != 2) return std::nullopt;
  const bool variable_first = goal.argument(0).is_slot();
  const Cell constant = goal.argument(variable_first ? 1 : 0);
  if (!goal.argument(variable_first ? 0 : 1).is_slot() || !wam::is_plain_number(constant))
    return std::nullopt;
  const wam::Predicate* const predicate = database.find_own(wam::functor_of(goal));
  if (predicate == nullptr) return std::nullopt;
  std::optional<Threshold> widest;
  bool accepts_constant = false;
  const auto clauses = predicate->definition->few_rules();
  for (const wam::ClauseSource* source : clauses) {
    GuardedClause clause(*source, goal);
    const GuardedClause::Result result = clause.run(source == clauses.back());
    if (result == GuardedClause::Result::Unknown) return std::nullopt;
    accepts_constant |= result == GuardedClause::Result::IfIdentical;
    if (result != GuardedClause::Result::IfThreshold || !clause.threshold) continue;
    if (widest && widest->sign != clause.threshold->sign) return std::nullopt;
    if (!widest || widest->bound < clause.threshold->bound) widest = clause.threshold;
  }
  // A clause for equal arguments must add nothing to the comparison.
  if (widest && accepts_constant && widest->sign * wam::plain_number(constant) > widest->bound)
    return std::nullopt;
  return widest;
}

std::optional<Threshold> threshold_of(Cell goal) {
  using wam::BinaryTest;
  const std::optional<BinaryTest> test = wam::binary_test_of(goal);
  if (!test || *test > BinaryTest::greater_equal) return std::nullopt;
  const bool variable_first = goal.argument(0).is_slot();
  const Cell variable = goal.argument(variable_first ? 0 : 1);
  const Cell constant = goal.argument(variable_first ? 1 : 0);
  if (!variable.is_slot() || !wam::is_plain_number(constant)) return std::nullopt;
  const bool less = *test == BinaryTest::smaller || *test == BinaryTest::smaller_equal;
  const bool strict = *test == BinaryTest::smaller || *test == BinaryTest::greater;
  const double sign = less == variable_first ? 1 : -1;
  const double bound = sign * wam::plain_number(constant);
  return Threshold{variable, sign, strict ? std::nextafter(bound, -HUGE_VAL) : bound};
}

}  // namespace hotpack::cfjit
