#include "cfjit/steps/threshold_search.hpp"

#include <fmt/core.h>

#include <cmath>

#include "wam/code/body.hpp"
#include "wam/steps/threshold_search.hpp"

namespace hotpack::cfjit {
namespace {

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

class ThresholdSearchStep final : public Step {
 public:
  const void* operands() const override { return &search; }
  Instructions instructions(bool /*members_are_leaves*/) const override {
    return {wam::Op::threshold_search, wam::Op::threshold_next};
  }
  bool has_same_shape(const Step& other) const override {
    return search.slot == static_cast<const ThresholdSearchStep&>(other).search.slot;
  }
  void describe(StepShape& shape, TermNumbers& terms) const override {
    shape.keys.push_back(terms.of_slot(search.slot));
  }
  std::string fused_text(Cell /*goal*/, const wam::Database& /*database*/) const override {
    return fmt::format("{} {} #", wam::variable_letters(search.slot), search.sign > 0 ? "below" : "above");
  }

  wam::ThresholdSearch search;
};

}  // namespace

std::optional<Threshold> unfold_threshold(Cell goal, const wam::Database& database) {
  if (!goal.is_struct() || goal.arguments().size() != 2) return std::nullopt;
  const bool variable_first = goal.argument(0).is_slot();
  const Cell constant = goal.argument(variable_first ? 1 : 0);
  if (!goal.argument(variable_first ? 0 : 1).is_slot() || !wam::is_plain_number(constant))
    return std::nullopt;
  const wam::Predicate* const predicate = database.find_defined_by_user(wam::functor_of(goal));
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

// The group is the variable and the sign, and the rank the bound, so those say all that build() needs.
bool ThresholdSearchPlanner::recognise(Sibling& sibling, const PathState& path) const {
  if (sibling.is_head) return false;
  std::optional<Threshold> threshold = threshold_of(sibling.goal);
  // Such a rule may succeed twice, which a fold must count.
  if (!threshold && context_.options.unfolding && context_.options.fold == nullptr)
    threshold = unfold_threshold(sibling.goal, context_.database);
  if (!threshold ||
      context_.instantiations.state(threshold->variable, path) != Instantiations::State::PlainNumber)
    return false;
  sibling.kind = StepKind::ThresholdSearch;
  sibling.group = (Word{2} * threshold->variable.slot_number()) + (threshold->sign > 0 ? 1 : 0);
  sibling.rank = -threshold->bound;
  return true;
}

bool ThresholdSearchPlanner::can_fuse(const Sibling& /*first*/, const Sibling& /*other*/) const {
  return true;
}

bool ThresholdSearchPlanner::should_fuse(std::span<const Sibling> /*members*/,
                                         const PathState& /*path*/) const {
  return true;
}

const Step* ThresholdSearchPlanner::build(std::span<const Sibling> members, VariableSet /*used*/,
                                          const PathState& /*path*/) {
  bounds_.clear();
  for (const Sibling& member : members) bounds_.push_back(-member.rank);
  bounds_.push_back(std::nan(""));
  const Word group = members.front().group;
  auto* const step = context_.arena.make<ThresholdSearchStep>();
  step->search = {static_cast<std::uint32_t>(group / 2), group % 2 == 1 ? 1.0 : -1.0,
                  context_.arena.copy(bounds_).data()};
  return step;
}

}  // namespace hotpack::cfjit
