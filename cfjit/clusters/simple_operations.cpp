#include "cfjit/clusters/simple_operations.hpp"

#include "wam/code/body.hpp"

namespace hotpack::cfjit {

using Kind = Operation::Kind;

Operation sequence(Operations operations) {
  if (operations.size() == 1) return std::move(operations.front());
  return {.kind = Kind::Sequence, .children = std::move(operations)};
}

Operation charge(std::int64_t inferences) { return {.kind = Kind::Charge, .number = inferences}; }

Operation unify(ClusterDraft& draft, Cell left, Cell right) {
  if (left == right) return sequence({});
  if (left.is_immediate() && right.is_immediate()) return {Kind::Fail};
  draft.size += 2;
  return {Kind::Unify, {draft.operand(left), draft.operand(right)}};
}

Cell bind_to_variable(ClusterDraft& draft, Cell term, Operations& before) {
  if (!term.is_pointer()) return term;
  const Cell variable = draft.new_variable();
  before.push_back(unify(draft, variable, term));
  return variable;
}

Operation lower_test(ClusterDraft& draft, Cell goal, bool in_order) {
  draft.size += 2;
  const std::optional<wam::BinaryTest> test = wam::binary_test_of(goal);
  if (!test) {
    return {.kind = Kind::TypeTest,
            .operands = draft.operands(goal.arguments()),
            .number = std::int64_t(wam::type_test_of(goal).value_or(wam::TypeTest::Var))};
  }
  const Cell left = goal.argument(0);
  const Cell right = goal.argument(1);
  if (*test == wam::BinaryTest::unify) return unify(draft, left, right);
  if (*test == wam::BinaryTest::is) {
    Operand value = draft.expression(right, in_order);
    if (value.kind < Operand::Kind::Operator) value = {Operand::Kind::Evaluated, 0, {std::move(value)}};
    return {Kind::Unify, {draft.operand(left), std::move(value)}};
  }
  return {.kind = Kind::Test,
          .operands = wam::is_comparison(*test)
                          ? std::vector{draft.expression(left, in_order), draft.expression(right, in_order)}
                          : draft.operands(goal.arguments()),
          .number = std::int64_t(*test)};
}

Operation lower_scan(ClusterDraft& draft, const wam::Table& table, std::span<const Cell> arguments) {
  Operations operations;
  if (table.size() == 1 && !table.per_model()) {
    for (std::size_t column = 0; column < arguments.size(); ++column)
      operations.push_back(
          {Kind::Unify, {draft.operand(arguments[column]), draft.table_cell(table.row(0)[column])}});
    return sequence(std::move(operations));
  }
  Operation scan{.kind = Kind::Scan, .number = table.per_model() ? 1 : 0, .blank = draft.blank(&table)};
  for (const Cell argument : arguments)
    scan.operands.push_back(draft.operand(bind_to_variable(draft, argument, operations)));
  scan.variable = draft.new_variables(2).front().slot_number();
  draft.size += 10 + (2 * arguments.size());
  operations.push_back(std::move(scan));
  return sequence(std::move(operations));
}

}  // namespace hotpack::cfjit
