// Evaluates expressions, and runs the tests that have instructions of their own.
// The common cases are inline; they give the same results as the general ones behind them.
#pragma once

#include <compare>

#include "wam/code/inline_tests.hpp"
#include "wam/engine/machine.hpp"
#include "wam/engine/order.hpp"

namespace hotpack::wam {

Cell evaluate_term(Machine& machine, Cell expression);
// Evaluates functor(left, right).
Cell evaluate_binary(Machine& machine, Cell functor, Cell left, Cell right);
std::partial_ordering compare_values(Machine& machine, Cell left, Cell right);

[[gnu::always_inline]] inline Cell evaluate(Machine& machine, Cell expression) {
  expression = deref(expression);
  return expression.is_number() ? expression : evaluate_term(machine, expression);
}

// None unless `name` is a common operator and its operands and result are all small integers.
[[gnu::always_inline]] inline Cell apply_to_small_integers(Cell name, Cell left_cell, Cell right_cell) {
  if (!left_cell.is_int() || !right_cell.is_int()) return {};
  const std::int64_t left = left_cell.as_int();
  const std::int64_t right = right_cell.as_int();
  std::int64_t result = INT64_MAX;
  switch (name.bits()) {
    case atoms::kPlus.bits(): result = left + right; break;
    case atoms::kMinus.bits(): result = left - right; break;
    case atoms::kTimes.bits():
      if (__builtin_mul_overflow(left, right, &result)) return {};
      break;
    case atoms::kIntDivide.bits(): result = right > 0 ? left / right : result; break;
    case atoms::kMod.bits(): result = right > 0 && left >= 0 ? left % right : result; break;
    case atoms::kMin.bits(): result = std::min(left, right); break;
    case atoms::kMax.bits(): result = std::max(left, right); break;
    case atoms::kBitAnd.bits(): result = left & right; break;
    case atoms::kBitOr.bits(): result = left | right; break;
    case atoms::kShiftRight.bits(): result = right >= 0 && right < 64 ? left >> right : result; break;
    default: break;
  }
  return Cell::fits(result) ? Cell::integer(result) : Cell();
}

[[gnu::always_inline]] inline Cell apply_binary(Machine& machine, Cell name, Cell left, Cell right) {
  const Cell result = apply_to_small_integers(name, deref(left), deref(right));
  return result.is_none() ? evaluate_binary(machine, Cell::functor(name, 2), left, right) : result;
}

template <BinaryTest Test, typename Left, typename Right>
[[gnu::always_inline]] inline bool holds(Left left, Right right) {
  if constexpr (Test == BinaryTest::smaller) return left < right;
  if constexpr (Test == BinaryTest::greater) return left > right;
  if constexpr (Test == BinaryTest::smaller_equal) return left <= right;
  if constexpr (Test == BinaryTest::greater_equal) return left >= right;
  return (left == right) == (Test == BinaryTest::equal);
}

template <BinaryTest Test>
[[gnu::always_inline]] inline bool run_test(Machine& machine, Cell left, Cell right) {
  if constexpr (is_comparison(Test)) {
    left = deref(left);
    right = deref(right);
    if (left.is_int() && right.is_int()) return holds<Test>(left.as_int(), right.as_int());
    if (is_plain_number(left) && is_plain_number(right))
      return holds<Test>(plain_number(left), plain_number(right));
    const std::partial_ordering order = compare_values(machine, left, right);
    if (order == std::partial_ordering::unordered) return Test == BinaryTest::not_equal;
    return holds<Test>(int{std::is_gt(order)}, int{std::is_lt(order)});
  } else if constexpr (Test == BinaryTest::unify) {
    return machine.unify(left, right);
  } else if constexpr (Test == BinaryTest::not_unify) {
    return !machine.can_unify(left, right);
  } else if constexpr (Test == BinaryTest::is) {
    return machine.unify(left, evaluate(machine, right));
  } else {
    return identical(machine, left, right) == (Test == BinaryTest::identical);
  }
}

}  // namespace hotpack::wam
