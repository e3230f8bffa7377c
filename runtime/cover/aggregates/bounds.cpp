#include "runtime/cover/aggregates/bounds.hpp"

#include "runtime/base/collections/ranges.hpp"
#include "runtime/cover/aggregates/formula.hpp"

namespace hotpack::runtime {
namespace {

using wam::BinaryTest;

// For the same comparison with its sides exchanged.
BinaryTest turned(BinaryTest test) {
  return test == BinaryTest::equal ? test : BinaryTest(std::uint8_t(test) ^ 1U);
}

bool mentions(Cell term, Cell slot) { return contains(slots_in({&term, 1}), slot); }

bool only_evaluates(Cell goal, Cell slot) {
  const std::optional<BinaryTest> test = wam::binary_test_of(goal);
  if (test && wam::is_comparison(*test)) return true;
  return !mentions(test == BinaryTest::is ? goal.argument(0) : goal, slot);
}

}  // namespace

bool is_expression_of_inputs(Cell expression) {
  constexpr std::size_t kMaxInstructions = 64;
  Formula formula;
  const auto input = [&](Cell slot) {
    return slots::is_input(slot) ? std::optional(formula.add({Operation::Input})) : std::nullopt;
  };
  return formula.add_expression(expression, input) && formula.instructions.size() <= kMaxInstructions;
}

std::optional<Comparison> isolate_variable(Cell goal, wam::Arena& arena) {
  const std::optional<BinaryTest> written = wam::binary_test_of(goal);
  if (!written || *written > BinaryTest::equal) return std::nullopt;
  const bool is_turned = is_expression_of_inputs(goal.argument(0));
  BinaryTest test = is_turned ? turned(*written) : *written;
  const Cell whole = goal.argument(is_turned ? 1 : 0);
  Cell side = whole;
  Cell other = goal.argument(is_turned ? 0 : 1);
  while (is_expression_of_inputs(other)) {
    if (slots::is_local(side)) return Comparison{side, {test, other, side != whole}};
    const bool is_sum = side.has_functor(Cell::functor(wam::atoms::kPlus, 2));
    if (!is_sum && !side.has_functor(wam::functors::kPair)) break;
    const bool keeps_first = is_expression_of_inputs(side.argument(1));
    const Cell moved = side.argument(keeps_first ? 1 : 0);
    side = side.argument(keeps_first ? 0 : 1);
    if (is_sum || keeps_first) {
      other = wam::make_term(arena, is_sum ? wam::atoms::kMinus : wam::atoms::kPlus, {other, moved});
    } else {
      other = wam::make_term(arena, wam::atoms::kMinus, {moved, other});
      test = turned(test);
    }
  }
  return std::nullopt;
}

std::vector<Bound> inline_definitions(std::vector<Cell>& goals, std::span<const Cell> kept,
                                      wam::Arena& arena) {
  std::vector<Bound> checks;
  for (std::size_t at = 0; at < goals.size(); ++at) {
    if (wam::binary_test_of(goals[at]) != BinaryTest::is) continue;
    const Cell variable = goals[at].argument(0);
    const Cell expression = goals[at].argument(1);
    const std::span<Cell> later = std::span(goals).subspan(at + 1);
    if (!slots::is_local(variable) || !is_expression_of_inputs(expression) || contains(kept, variable) ||
        contains(slots_in(std::span(goals).first(at)), variable) ||
        !std::ranges::all_of(later, [&](Cell goal) { return only_evaluates(goal, variable); }))
      continue;
    for (Cell& goal : later)
      goal = wam::substitute(arena, goal, [&](std::uint32_t number) {
        return Cell::slot(number) == variable ? expression : Cell::slot(number);
      });
    checks.push_back({std::nullopt, expression});
    goals.erase(goals.begin() + std::ptrdiff_t(at--));
  }
  return checks;
}

}  // namespace hotpack::runtime
