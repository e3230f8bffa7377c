#include "runtime/cover/aggregates/formula.hpp"

#include "wam/code/inline_tests.hpp"

namespace hotpack::runtime {
namespace {

using Value = Calculator::Value;

enum class Verdict : std::uint8_t { Holds, Fails, Irregular };

// Twice what one rounding may cost, since Prolog rounds too.
constexpr double kRounding = 0x1p-52;

[[gnu::always_inline]] inline Value value_of(Cell cell) {
  if (!wam::is_plain_number(cell)) return {.term = cell};
  return {wam::plain_number(cell), 0, cell.is_small_float()};
}

[[gnu::always_inline]] inline Cell cell_of(const Value& value) {
  if (!value.term.is_none()) return value.term;
  return value.is_float ? Cell::floating(value.number)
                        : Cell::integer(static_cast<std::int64_t>(value.number));
}

[[gnu::always_inline]] inline Verdict check_range(Value& value) {
  if (value.is_float) return Cell::fits(value.number) ? Verdict::Holds : Verdict::Irregular;
  // An integer has no -0.0.
  value.number += 0.0;
  return std::abs(value.number) < kExactIntegers ? Verdict::Holds : Verdict::Irregular;
}

[[gnu::always_inline]] inline Verdict read_sum(const double* sum, double count, bool is_ordered,
                                               Value& value) {
  const double magnitude = sum[1];
  const double floats = sum[2];
  if (magnitude >= kExactIntegers && floats < count) return Verdict::Irregular;
  // Two numbers have the same sum in either order.
  value = {sum[0], floats == 0 || is_ordered || count <= 2 ? 0 : (count - 1) * magnitude * kRounding,
           floats > 0};
  return check_range(value);
}

[[gnu::always_inline]] inline Verdict read_extreme(const double* ranks, bool is_least, Value& value) {
  if (ranks[0] == HUGE_VAL) return Verdict::Irregular;
  if (ranks[0] == 0 && ranks[1] == 0) return Verdict::Fails;
  const bool has_floats = ranks[1] != 0;
  value = value_of(wam::number_of_rank(ranks[has_floats ? 1 : 0], has_floats, is_least));
  if (!has_floats || ranks[0] == 0) return Verdict::Holds;
  const Value integer = value_of(wam::number_of_rank(ranks[0], false, is_least));
  if (!integer.term.is_none() || integer.number == value.number) return Verdict::Irregular;
  if ((integer.number < value.number) == is_least) value = integer;
  return Verdict::Holds;
}

[[gnu::always_inline]] inline Verdict read_totals(const Instruction& read, const Operands& operands,
                                                  Value& value) {
  const double* const totals = operands.totals[read.window];
  if (totals == nullptr || totals[read.first] == HUGE_VAL) return Verdict::Irregular;
  const double count = totals[read.first];
  switch (read.operation) {
    case Operation::Count: value = {count}; return Verdict::Holds;
    case Operation::Sum: return read_sum(totals + read.second, count, false, value);
    case Operation::OrderedSum: return read_sum(totals + read.second, count, true, value);
    case Operation::Max: return read_extreme(totals + read.second, false, value);
    case Operation::Min: return read_extreme(totals + read.second, true, value);
    case Operation::Distinct:
      value = {operands.distinct[(read.second * operands.distinct_stride) + read.window]};
      return check_range(value);
    default: break;
  }
  if (count == 0) return Verdict::Fails;
  const double* const best = totals + read.second;
  value = value_of(std::bit_cast<Cell>(best[read.operation == Operation::Best ? 1 : 3]));
  return best[0] == HUGE_VAL || value.term == wam::kFleeting ? Verdict::Irregular : Verdict::Holds;
}

[[gnu::always_inline]] inline Verdict compare(Operation test, const Value& left, const Value& right) {
  const double error = left.error + right.error;
  if (error > 0 && std::abs(left.number - right.number) <= 2 * error) return Verdict::Irregular;
  bool holds = false;
  switch (test) {
    case Operation::Less: holds = left.number < right.number; break;
    case Operation::LessEqual: holds = left.number <= right.number; break;
    case Operation::Equal: holds = left.number == right.number; break;
    case Operation::NotEqual: holds = left.number != right.number; break;
    default: holds = cell_of(left) == cell_of(right);
  }
  return holds ? Verdict::Holds : Verdict::Fails;
}

// Between an integer and an equal float, or the two zeros, max/2 and min/2 have rules of their own.
Verdict choose(const Value& left, const Value& right, bool takes_lesser, Value& value) {
  const Verdict is_less = compare(Operation::Less, left, right);
  if (left.number == right.number && cell_of(left) != cell_of(right)) return Verdict::Irregular;
  value = (is_less == Verdict::Holds) == takes_lesser ? left : right;
  return is_less == Verdict::Irregular ? is_less : Verdict::Holds;
}

[[gnu::always_inline]] inline Verdict calculate(Operation operation, const Value& left, const Value& right,
                                                Value& value) {
  if (!left.term.is_none() || !right.term.is_none()) return Verdict::Irregular;
  value = {0, left.error + right.error, left.is_float || right.is_float};
  switch (operation) {
    case Operation::Negate: value.number = -left.number; break;
    case Operation::Abs: value.number = std::abs(left.number); break;
    case Operation::Float: value = {left.number, left.error, true}; break;
    case Operation::Add: value.number = left.number + right.number; break;
    case Operation::Subtract: value.number = left.number - right.number; break;
    case Operation::Multiply:
      value.number = left.number * right.number;
      value.error =
          (left.error * (std::abs(right.number) + right.error)) + (right.error * std::abs(left.number));
      break;
    case Operation::Divide:
      if (std::abs(right.number) <= 2 * right.error) return Verdict::Irregular;
      value.number = left.number / right.number;
      value.is_float = value.is_float ||
                       static_cast<std::int64_t>(left.number) % static_cast<std::int64_t>(right.number) != 0;
      value.error = 2 * (left.error + (std::abs(value.number) * right.error)) / std::abs(right.number);
      break;
    case Operation::Lesser: return choose(left, right, true, value);
    case Operation::Greater: return choose(left, right, false, value);
    default: return compare(operation, left, right);
  }
  if (value.error > 0) value.error += std::abs(value.number) * kRounding;
  return check_range(value);
}

std::optional<Operation> operation_of(Cell functor) {
  namespace atoms = wam::atoms;
  switch (functor.bits()) {
    case Cell::functor(atoms::kMinus, 1).bits(): return Operation::Negate;
    case Cell::functor(atoms::kAbs, 1).bits(): return Operation::Abs;
    case Cell::functor(atoms::kIsFloat, 1).bits(): return Operation::Float;
    case Cell::functor(atoms::kPlus, 2).bits(): return Operation::Add;
    case Cell::functor(atoms::kMinus, 2).bits(): return Operation::Subtract;
    case Cell::functor(atoms::kTimes, 2).bits(): return Operation::Multiply;
    case Cell::functor(atoms::kSlash, 2).bits(): return Operation::Divide;
    case Cell::functor(atoms::kMin, 2).bits(): return Operation::Lesser;
    case Cell::functor(atoms::kMax, 2).bits(): return Operation::Greater;
    default: return std::nullopt;
  }
}

}  // namespace

std::optional<std::uint32_t> Formula::add_expression(Cell expression, const Variable& variable,
                                                     std::size_t depth) {
  if (expression.is_slot()) return variable(expression);
  if (wam::is_plain_number(expression))
    return add({.operation = Operation::Constant, .constant = expression});
  const std::optional<Operation> operation =
      expression.is_struct() ? operation_of(wam::functor_of(expression)) : std::nullopt;
  if (!operation || depth == wam::kMaxExpressionDepth) return std::nullopt;
  const std::optional<std::uint32_t> first = add_expression(expression.argument(0), variable, depth + 1);
  const std::optional<std::uint32_t> second =
      expression.arguments().size() == 1 ? first
                                         : add_expression(expression.argument(1), variable, depth + 1);
  return first && second ? std::optional(add({*operation, *first, *second})) : std::nullopt;
}

std::optional<std::uint32_t> Formula::add_comparison(Cell goal, const Variable& variable) {
  constexpr Operation kTests[] = {Operation::Less,      Operation::Less,  Operation::LessEqual,
                                  Operation::LessEqual, Operation::Equal, Operation::NotEqual};
  const std::optional<wam::BinaryTest> test = wam::binary_test_of(goal);
  if (!test || !wam::is_comparison(*test)) return std::nullopt;
  const bool is_turned = *test == wam::BinaryTest::greater || *test == wam::BinaryTest::greater_equal;
  const std::optional<std::uint32_t> first = add_expression(goal.argument(is_turned ? 1 : 0), variable);
  const std::optional<std::uint32_t> second = add_expression(goal.argument(is_turned ? 0 : 1), variable);
  return first && second ? std::optional(add({kTests[std::size_t(*test)], *first, *second})) : std::nullopt;
}

void Calculator::evaluate(const Formula& formula, const Operands& operands, Cell* results) {
  if (values_.size() < formula.instructions.size()) values_.resize(formula.instructions.size());
  Value* const values = values_.data();
  Value* value = values;
  for (const Instruction& step : formula.instructions) {
    Verdict verdict = Verdict::Holds;
    if (step.operation <= Operation::Distinct) {
      verdict = read_totals(step, operands, *value);
    } else if (step.operation <= Operation::Constant) {
      *value = value_of(step.operation == Operation::Input ? operands.inputs[step.first] : step.constant);
    } else {
      verdict = calculate(step.operation, values[step.first], values[step.second], *value);
    }
    if (verdict != Verdict::Holds) {
      *results = verdict == Verdict::Fails ? Cell() : kIrregular;
      return;
    }
    ++value;
  }
  for (const std::uint32_t result : formula.results) *results++ = cell_of(values[result]);
}

}  // namespace hotpack::runtime
