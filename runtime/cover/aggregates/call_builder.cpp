#include "runtime/cover/aggregates/call_builder.hpp"

#include "runtime/base/collections/ranges.hpp"
#include "runtime/cover/aggregates/bounds.hpp"
#include "runtime/cover/aggregates/fold.hpp"

namespace hotpack::runtime {

using wam::AccumulatorKind;
using wam::BinaryTest;

CallBuilder::CallBuilder(const HashSet<Cell>& bound, std::vector<Cell> inputs, bool is_ordered,
                         TableCatalog& tables, wam::Arena& arena)
    : bound_(bound), is_ordered_(is_ordered), tables_(tables), arena_(arena) {
  call.inputs = std::move(inputs);
}

std::optional<std::uint32_t> CallBuilder::input_number(Cell variable) {
  if (!bound_.contains(variable) || index_of(call.inputs, variable) >= slots::kMaxInputs) return std::nullopt;
  return index_adding(call.inputs, variable);
}

std::optional<std::uint32_t> CallBuilder::instruction_of(Cell term) {
  if (term.is_immediate()) return call.formula.add({.operation = Operation::Constant, .constant = term});
  if (const auto defined = defined_.find(term); defined != defined_.end()) return defined->second.instruction;
  const std::optional<std::uint32_t> input = input_number(term);
  return input ? std::optional(call.formula.add({Operation::Input, *input})) : std::nullopt;
}

Cell CallBuilder::for_aggregate(Cell term, bool inlines_definitions) {
  bool is_known = true;
  const Cell made = wam::substitute(arena_, term, [&](std::uint32_t number) {
    const auto defined = defined_.find(Cell::slot(number));
    const std::optional<std::uint32_t> input = input_number(Cell::slot(number));
    is_known &= defined != defined_.end() ? !defined->second.expression.is_none()
                                          : input || !bound_.contains(Cell::slot(number));
    if (inlines_definitions && defined != defined_.end()) return defined->second.expression;
    return Cell::slot(input.value_or(slots::kFirstLocal + number));
  });
  return is_known ? made : Cell();
}

bool CallBuilder::take_arithmetic(Cell goal) {
  const std::optional<BinaryTest> test = wam::binary_test_of(goal);
  if (!test) return false;
  Formula& formula = call.formula;
  const std::size_t before = formula.instructions.size();
  const Formula::Variable variable = std::bind_front(&CallBuilder::instruction_of, this);
  const Cell left = goal.argument(0);
  const Cell right = goal.argument(1);
  if (*test != BinaryTest::is && *test != BinaryTest::unify) {
    if (formula.add_comparison(goal, variable)) return true;
  } else if (const auto value =
                 *test == BinaryTest::is ? formula.add_expression(right, variable) : instruction_of(right)) {
    // As in `Y is X`, which raises an error unless X is a number.
    if (*test == BinaryTest::is && right.is_slot()) formula.add({Operation::Abs, *value, *value});
    if (left.is_slot() && !has_bound(left)) {
      const Cell expression = *test == BinaryTest::is ? for_aggregate(right, true) : Cell();
      defined_[left] = {*value,
                        !expression.is_none() && is_expression_of_inputs(expression) ? expression : Cell()};
      return true;
    }
    // Any other variable may be unbound, or hold more than a number.
    const bool are_numbers = (wam::is_plain_number(left) || has_defined(left)) &&
                             (*test == BinaryTest::is || wam::is_plain_number(right) || has_defined(right));
    if (const auto other = are_numbers ? instruction_of(left) : std::nullopt) {
      formula.add({Operation::Identical, *other, *value});
      return true;
    }
  }
  formula.instructions.resize(before);
  return false;
}

bool CallBuilder::take_aggregate(const AggregateGoal& goal) {
  std::vector<Measure> measures = goal.measures;
  std::vector<Cell> terms{goal.goal};
  for (Measure& measure : measures) {
    append(terms, measure.arguments);
    for (Cell& argument : measure.arguments) argument = for_aggregate(argument, false);
    if (contains(measure.arguments, Cell())) return false;
  }
  Cell body = for_aggregate(goal.goal, false);
  if (body.is_none()) return false;
  for (const Cell variable : slots_in(terms)) {
    if (!has_defined(variable)) continue;
    const Cell definition = wam::make_term(arena_, wam::atoms::kIs,
                                           {for_aggregate(variable, false), defined_[variable].expression});
    body = wam::make_term(arena_, wam::atoms::kComma, {definition, body});
  }
  Aggregate aggregate = take_apart(body, std::move(measures), is_ordered_, tables_, arena_);
  if (!call.aggregates.empty() && !share_rows(call.aggregates.front(), aggregate)) return false;
  call.aggregates.push_back(std::move(aggregate));
  if (!Fold::can_hold(call.aggregates)) {
    call.aggregates.pop_back();
    return false;
  }
  read_results(goal);
  return true;
}

void CallBuilder::read_results(const AggregateGoal& goal) {
  constexpr Operation kReads[] = {Operation::Count, Operation::Sum,  Operation::Max,     Operation::Min,
                                  Operation::Best,  Operation::Best, Operation::Distinct};
  auto result = goal.results.begin();
  const auto read = [&](Operation operation, std::uint32_t measure) {
    defined_[*result++] = {
        call.formula.add({operation, 0, measure, static_cast<std::uint32_t>(call.aggregates.size() - 1)})};
  };
  if (goal.measures.empty()) read(Operation::Count, 0);
  for (std::uint32_t measure = 0; measure < goal.measures.size(); ++measure) {
    const Operation operation = kReads[std::size_t(goal.measures[measure].kind)];
    read(operation == Operation::Sum && is_ordered_ ? Operation::OrderedSum : operation, measure);
    if (operation == Operation::Best) read(Operation::Witness, measure);
  }
}

bool CallBuilder::may_round(Cell variable) const {
  const std::vector<Instruction>& instructions = call.formula.instructions;
  std::vector<bool> is_needed(defined_.at(variable).instruction + 1);
  is_needed.back() = true;
  for (std::size_t at = is_needed.size(); at-- > 0;) {
    const Instruction& step = instructions[at];
    if (!is_needed[at]) continue;
    if (step.operation > Operation::Constant) is_needed[step.first] = is_needed[step.second] = true;
    if (step.operation != Operation::Sum) continue;
    const Measure& sum = call.aggregates[step.window].measures[step.second];
    if (sum.table == nullptr || (tables_.kinds_in(*sum.table, sum.column) & kinds::kFloat) != 0) return true;
  }
  return false;
}

bool CallBuilder::add_output(Cell term) {
  const std::optional<std::uint32_t> instruction = instruction_of(term);
  if (!instruction) return false;
  call.formula.results.push_back(*instruction);
  call.outputs.push_back(term);
  return true;
}

}  // namespace hotpack::runtime
