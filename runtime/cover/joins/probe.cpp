#include "runtime/cover/joins/probe.hpp"

#include <cmath>

namespace hotpack::runtime::joins {
namespace {

constexpr Word only(std::size_t number) { return Word{1} << number; }

Word variables_of(const Goal& goal) {
  Word variables = 0;
  for (const Binding binding : goal.bindings) variables |= only(binding.variable);
  return variables;
}

// The rows that a goal would give for each binding so far. One that can only filter costs least.
// `variables` are those that it shares with others.
double cost_of_step(const Goal& goal, Word variables, Word bound) {
  if ((variables & ~bound) == 0) return 0;
  if (goal.kind == Goal::Kind::NoRows) return HUGE_VAL;
  if (goal.relation->size() == 0) return 0;
  Columns columns;
  for (const Binding binding : goal.bindings) {
    if ((bound & only(binding.variable)) != 0) columns.add(binding.column);
  }
  for (const Test& test : goal.tests) {
    if (test.right == Test::kConstant) columns.add(test.left);
  }
  return goal.relation->fan_out(columns);
}

}  // namespace

bool Probe::can_take(const Join& join) {
  std::size_t cells = 0;
  for (const Goal& goal : join.goals) {
    // A set of columns is a word here, and the examples have two more than arguments.
    const Cell call = goal.kind == Goal::Kind::NoRows ? goal.term.argument(0) : goal.term;
    if (goal.kind == Goal::Kind::Test || (!call.is_none() && call.arguments().size() + 2 > kWordBits))
      return false;
    cells += goal.bindings.size() + (2 * goal.tests.size());
  }
  return join.goals.size() <= kMaxGoals && cells <= kMaxCells && join.variables < 64;
}

void Probe::plan(const Request& request) {
  const Join& join = request.join;
  end_ = steps_.data();
  next_operand_ = operands_.data();
  next_constant_ = &values_[join.variables];
  std::array<Variables, kMaxGoals> variables;
  Variables seen = 0;
  Variables shared = 0;
  for (std::size_t place = 0; place < join.goals.size(); ++place) {
    variables[place] = variables_of(join.goals[place]);
    shared |= seen & variables[place];
    seen |= variables[place];
  }
  Variables bound = 0;
  for (Word waiting = only(join.goals.size()) - 1; waiting != 0;) {
    const bool is_first = end_ == steps_.data();
    std::pair best{is_first ? static_cast<double>(examples_.size()) : HUGE_VAL, is_first ? 0 : SIZE_MAX};
    const Word candidates = is_first && !request.takes_any ? 0 : waiting;
    for (Word rest = candidates; rest != 0 && best.first > 0; rest &= rest - 1) {
      const auto place = static_cast<std::size_t>(std::countr_zero(rest));
      best = std::min(best, {cost_of_step(join.goals[place], variables[place] & shared, bound), place});
    }
    const std::size_t next = best.second;
    add_step(join.goals[next], next == 0, bound, shared);
    bound |= variables[next];
    waiting ^= only(next);
  }
}

// Its column must have been read, or the dictionary may not have met it.
Id* Probe::constant(const Test& test) {
  *next_constant_ = dictionary_.find(Cell::from_bits(test.constant));
  return next_constant_++;
}

void Probe::add_step(const Goal& goal, bool is_head, Variables bound, Variables shared) {
  Relation& relation = *goal.relation;
  const bool has_no_key = is_head && end_ == steps_.data();
  Step& step = *end_++;
  step.inputs = variables_of(goal) & bound;
  step.outputs = variables_of(goal) & shared & ~bound;
  step.is_negated = goal.kind == Goal::Kind::NoRows;
  step.is_head = is_head;
  // By column: the value that it must have, for those in `columns`.
  std::array<Id*, 64> known;
  Word columns = 0;
  step.loads = next_operand_;
  for (const auto [column, variable] : goal.bindings) {
    if ((step.outputs & only(variable)) != 0)
      *next_operand_++ = {relation.values(column), &values_[variable]};
    if ((step.inputs & only(variable)) != 0) columns |= only(column);
    known[column] = &values_[variable];
  }
  // Columns that must be equal to another of the row cannot be keys.
  Word repeated = 0;
  for (const Test& test : goal.tests) {
    const Id* const left = relation.values(test.left);
    if (test.right == Test::kConstant) {
      known[test.left] = constant(test);
      columns |= only(test.left);
    } else {
      known[test.right] = next_constant_++;
      *next_operand_++ = {left, known[test.right]};
      repeated |= only(test.right);
    }
  }
  step.checks = next_operand_;
  for (Word rest = repeated | (has_no_key ? columns : choose_keys(step, relation, known, columns)); rest != 0;
       rest &= rest - 1) {
    const auto column = static_cast<Column>(std::countr_zero(rest));
    *next_operand_++ = {relation.values(column), known[column]};
  }
  step.end = next_operand_;
}

// Returns the columns that must still be checked.
Word Probe::choose_keys(Step& step, Relation& relation, const std::array<Id*, 64>& known, Word columns) {
  constexpr double kFewRows = 2;
  Columns keys;
  for (Word rest = columns; rest != 0 && keys.size() < kMaxKeys; rest &= rest - 1) {
    const auto column = static_cast<Column>(std::countr_zero(rest));
    if (columns == only(column) || relation.fan_out(Columns(column)) <= kFewRows) {
      step.groups = &relation.grouped(Columns(column));
      step.keys[0] = known[column];
      step.key_count = 1;
      return columns ^ only(column);
    }
    step.keys[keys.size()] = known[column];
    keys.add(column);
  }
  step.groups = keys.size() == 0 ? &relation.grouped(keys) : &relation.hashed(keys);
  step.key_count = keys.size();
  return columns;
}

[[gnu::always_inline]] inline bool Probe::enter(const Step& step, Row row) {
  const Operand* operand = step.loads;
  for (; operand != step.checks; ++operand) *operand->value = operand->column[row];
  for (; operand != step.end; ++operand) {
    if (*operand->value != operand->column[row]) return false;
  }
  return true;
}

// Returns kSolved, which it also does when it has no rows left to spend; or else the variables that the
// failure depends on. A step that binds none of those need not try its other rows.
Probe::Variables Probe::solve(const Step* step) {
  if (step == end_) return kSolved;
  Id key = 0;
  if (step->key_count == 1) {
    key = *step->keys[0];
  } else {
    for (const Id* value : std::span(step->keys).first(step->key_count)) key = cfjit::lane_hash(key, *value);
    key >>= step->groups->shift;
  }
  --rows_left_;
  Variables culprits = step->inputs;
  for (const Row row : step->groups->rows_of(key)) {
    if (--rows_left_ < 0) return kSolved;
    if (!enter(*step, row) || (step->is_head && !is_asked_about(row))) continue;
    if (step->is_negated) return culprits;
    const Variables below = solve(step + 1);
    if ((below & step->outputs) == 0) return below;
    culprits |= below & ~step->outputs;
  }
  return step->is_negated ? solve(step + 1) : culprits;
}

bool Probe::is_asked_about(Row example) {
  const ExampleNumber number = example + 1;
  // The positives or the negatives mostly have no gaps.
  place_ = examples_.back() - examples_.front() + 1 == examples_.size()
               ? number - examples_.front()
               : static_cast<std::size_t>(std::ranges::lower_bound(examples_, number) - examples_.begin());
  return place_ < examples_.size() && examples_[place_] == number;
}

void Probe::cover_in_order(const Request& request) {
  std::size_t missing = request.enough != 0 ? request.enough : SIZE_MAX;
  std::size_t place = 0;
  for (; place < examples_.size() && missing > 0 && --rows_left_ >= 0; ++place) {
    if (!enter(steps_.front(), examples_[place] - 1)) continue;
    const Variables outcome = solve(&steps_[1]);
    // Then it fails whatever the example.
    if (outcome == 0) break;
    if (outcome != kSolved) continue;
    set_bit(request.covered, place);
    --missing;
  }
  if (rows_left_ < 0) std::fill_n(request.covered, words_for(place), 0);
}

bool Probe::run(const Request& request) {
  if (!can_take(request.join)) return false;
  examples_ = request.examples;
  plan(request);
  rows_left_ = request.most_rows;
  if (steps_.front().is_head) {
    cover_in_order(request);
  } else if (solve(steps_.data()) == kSolved && rows_left_ >= 0) {
    set_bit(request.covered, place_);
  }
  allowance_.count(static_cast<std::size_t>(request.most_rows - rows_left_));
  return rows_left_ >= 0;
}

}  // namespace hotpack::runtime::joins
