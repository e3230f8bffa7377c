#include "cfjit/plan/threshold.hpp"

#include <cmath>

#include "wam/code/inline_tests.hpp"
#include "wam/store/table.hpp"

namespace hotpack::cfjit {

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
