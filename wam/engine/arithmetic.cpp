#include "wam/engine/arithmetic.hpp"

#include <cmath>

#include "wam/engine/errors.hpp"
#include "wam/store/evaluable.hpp"
#include "wam/term/string.hpp"
#include "wam/text/unicode.hpp"

namespace hotpack::wam {
namespace {

class ExpressionEvaluator {
 public:
  explicit ExpressionEvaluator(Machine& machine) : machine_(machine) {}

  // Leaves the value on top of the others.
  void push(Cell expression) {
    tasks_.push_back({expression, nullptr});
    while (!tasks_.empty()) {
      const Task task = tasks_.back();
      tasks_.pop_back();
      if (task.function != nullptr) {
        apply(*task.function);
      } else {
        expand(machine_.follow(task.term));
      }
    }
  }

  void apply(const Evaluable& function) {
    const std::size_t first = values_.size() - function.arity;
    Number result = function.apply(machine_, values_.data() + first);
    values_.resize(first);
    values_.push_back(std::move(result));
  }

  const Evaluable& function_for(Cell functor) const {
    const Evaluable* const function = machine_.database.find_evaluable(functor);
    if (function == nullptr) type_error(machine_, "evaluable", make_indicator(machine_, functor));
    return *function;
  }

  const Number& value(std::size_t index) const { return values_[index]; }

 private:
  struct Task {
    Cell term;
    const Evaluable* function;
  };

  Number code_of(Cell string) const {
    const std::string_view text = string_of(string);
    if (count_characters(text) != 1) type_error(machine_, "character", string);
    const char* first = text.data();
    return std::int64_t{take_utf8(first)};
  }

  void expand(Cell term) {
    if (term.is_box()) machine_.charge_bulk(box_cells(term).size());
    if (term.is_number()) return values_.push_back(number_of(term));
    if (term.is_string()) return values_.push_back(code_of(term));
    if (term.is_ref()) instantiation_error(machine_);
    // A cyclic or heavily shared expression must meet the budget somewhere.
    constexpr std::size_t kFreeOperations = 16;
    constexpr std::size_t kOperationsPerInference = 4;
    ++operations_;
    if (operations_ >= kFreeOperations && operations_ % kOperationsPerInference == 0) machine_.charge(1);
    if ((tasks_.size() * sizeof(Task)) + (values_.size() * sizeof(Number)) > machine_.memory_limit() / 2) {
      throw Interrupt{StopCause::Memory};
    }
    // "a" is [0'a], and has that value.
    if (term.is_list() && deref(term.argument(1)) == atoms::kNil)
      return tasks_.push_back({term.argument(0), nullptr});
    tasks_.push_back({{}, &function_for(functor_of(term))});
    const std::span<Cell> arguments = term.arguments();
    for (std::size_t index = arguments.size(); index-- > 0;) tasks_.push_back({arguments[index], nullptr});
  }

  Machine& machine_;
  absl::InlinedVector<Task, 8> tasks_;
  absl::InlinedVector<Number, 4> values_;
  std::size_t operations_ = 0;
};

// None unless one is a float, the operator is one of the four, and the result fits a cell.
Cell apply_to_floats(Cell name, Cell left_cell, Cell right_cell) {
  if (!is_plain_number(left_cell) || !is_plain_number(right_cell) ||
      (left_cell.is_int() && right_cell.is_int()))
    return {};
  const double left = plain_number(left_cell);
  const double right = plain_number(right_cell);
  double result = HUGE_VAL;
  if (name == atoms::kPlus) result = left + right;
  if (name == atoms::kMinus) result = left - right;
  if (name == atoms::kTimes) result = left * right;
  if (name == atoms::kSlash && right != 0) result = left / right;
  return Cell::fits(result) ? Cell::floating(result) : Cell();
}

// None unless it is the negation or the size of a small integer.
Cell apply_to_small_integer(Cell name, Cell operand) {
  if (!operand.is_int() || operand.as_int() == Cell::kMinInt) return {};
  if (name == atoms::kMinus) return Cell::integer(-operand.as_int());
  return name == atoms::kAbs ? Cell::integer(std::abs(operand.as_int())) : Cell();
}

}  // namespace

Cell evaluate_term(Machine& machine, Cell expression) {
  if (expression.is_atom()) {
    if (const Evaluable* const constant = machine.database.find_evaluable(functor_of(expression)))
      return make_number(machine.heap, constant->apply(machine, nullptr));
  }
  if (expression.arguments().size() == 1) {
    const Cell result = apply_to_small_integer(functor_of(expression).name(), deref(expression.argument(0)));
    if (!result.is_none()) return result;
  }
  if (expression.arguments().size() == 2) {
    const Cell result = apply_to_small_integers(functor_of(expression).name(), deref(expression.argument(0)),
                                                deref(expression.argument(1)));
    if (!result.is_none()) return result;
  }
  ExpressionEvaluator evaluator(machine);
  evaluator.push(expression);
  return make_number(machine.heap, evaluator.value(0));
}

Cell evaluate_binary(Machine& machine, Cell functor, Cell left, Cell right) {
  if (const Cell result = apply_to_floats(functor.name(), deref(left), deref(right)); !result.is_none())
    return result;
  ExpressionEvaluator evaluator(machine);
  evaluator.push(left);
  evaluator.push(right);
  evaluator.apply(evaluator.function_for(functor));
  return make_number(machine.heap, evaluator.value(0));
}

std::partial_ordering compare_values(Machine& machine, Cell left, Cell right) {
  const auto is_short = [](Cell term) { return term.is_int() || term.is_float(); };
  if (is_short(deref(left)) && is_short(deref(right)))
    return compare(number_of(deref(left)), number_of(deref(right)));
  ExpressionEvaluator evaluator(machine);
  evaluator.push(left);
  evaluator.push(right);
  return compare(evaluator.value(0), evaluator.value(1));
}

}  // namespace hotpack::wam
