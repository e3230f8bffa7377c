#include "wam/instructions/tabled_call.hpp"

#include "wam/engine/clause_instance.hpp"
#include "wam/engine/errors.hpp"
#include "wam/engine/fixed_code.hpp"
#include "wam/engine/order.hpp"
#include "wam/instructions/variant_row.hpp"
#include "wam/tabling/answer_tables.hpp"

namespace hotpack::wam {
namespace {

using Code = const Word*;

// The values of a call are a term whose arguments are the columns of its answers.
// The choice point of a run saves the caller's values, the goal that runs, and that goal's values. It has the
// subgoal in `next`.
enum RunCell : std::uint8_t { kValues, kGoal, kGoalValues };
// The values of a deferred run, which has no caller.
constexpr Cell kNoCaller = atoms::kFail;
// That of a reader saves its values too, and has the subgoal in `next`.
enum ReaderCell : std::uint8_t { kPosition = 1, kReader, kDependencies };
constexpr Cell kNoReader = Cell::integer(-1);

Subgoal& subgoal_of(const Choice& choice) { return *static_cast<Subgoal*>(const_cast<void*>(choice.next)); }

Code unify_with_answer(Machine& machine, Cell values, const Subgoal& subgoal, std::size_t number) {
  const Cell* value = values.arguments().data();
  bool unifies = true;
  if (subgoal.answers.is_flat()) {
    for (const Cell cell : subgoal.answers[number]) unifies = unifies && machine.unify(*value++, cell);
  } else {
    ClauseInstance instance(machine, subgoal.variables);
    for (const Cell cell : subgoal.answers[number]) unifies = unifies && instance.match(*value++, cell);
    machine.charge_bulk(instance.cells_visited());
  }
  return unifies ? machine.stacks.continuation : machine.stacks.choice->alternative;
}

Code retry_complete(Machine& machine) {
  machine.charge(1);
  machine.stacks.restore();
  Choice& choice = *machine.stacks.choice;
  const std::int64_t position = choice.saved()[kPosition].as_int();
  choice.saved()[kPosition] = Cell::integer(position + 1);
  if (position + 1 == subgoal_of(choice).answers.size()) machine.stacks.pop_choice();
  return unify_with_answer(machine, choice.saved()[kValues], subgoal_of(choice),
                           static_cast<std::size_t>(position));
}

Code read_complete(Machine& machine, Subgoal& subgoal, Cell values) {
  if (subgoal.needs_sorting || !subgoal.is_replaced.empty()) machine.tables().settle(subgoal);
  if (subgoal.answers.size() == 0) return machine.stacks.choice->alternative;
  if (subgoal.answers.size() > 1)
    machine.stacks.push_choice(fixed::kPrimitive<retry_complete>, std::array{values, Cell::integer(1)})
        ->next = &subgoal;
  return unify_with_answer(machine, values, subgoal, 0);
}

// The table may grow while it is read.
Code retry_unfinished(Machine& machine) {
  machine.charge(1);
  machine.stacks.restore();
  Choice& choice = *machine.stacks.choice;
  Subgoal& subgoal = subgoal_of(choice);
  auto position = static_cast<std::uint32_t>(choice.saved()[kPosition].as_int());
  while (position < subgoal.is_replaced.size() && subgoal.is_replaced[position]) ++position;
  if (position < subgoal.answers.size()) {
    choice.saved()[kPosition] = Cell::integer(position + 1);
    return unify_with_answer(machine, choice.saved()[kValues], subgoal, position);
  }
  subgoal.fewest_read = std::min(subgoal.fewest_read, position);
  AnswerTables& tables = machine.tables();
  if (choice.saved()[kReader] != kNoReader && choice.saved()[kDependencies].as_int() == tables.dependencies())
    tables.note_answers_read(static_cast<std::size_t>(choice.saved()[kReader].as_int()), position);
  machine.stacks.pop_choice();
  return machine.stacks.choice->alternative;
}

// Native code has none of these while a tabled goal runs: see the cluster builder.
bool waits_for_failure(const Choice& choice) {
  const Code alternative = choice.alternative;
  const bool has_else = Op(*alternative) == Op::retrymeorelse ||
                        (Op(*alternative) == Op::trustmeorelsefail && Op(alternative[1]) != Op::fail);
  return alternative == fixed::kOtherwise || (has_else && Op(*choice.continuation) == Op::get_level);
}

// The choice point of the newest negation or if-then-else whose condition is being tried, within some run.
const void* newest_condition(Machine& machine) {
  const std::vector<AnswerTables::Run>& runs = machine.tables().runs();
  if (runs.empty()) return nullptr;
  std::size_t passed = 0;
  for (const Choice* choice = machine.stacks.choice; choice > runs.back().choice; choice = choice->previous) {
    if (waits_for_failure(*choice)) return choice;
    machine.charge_more(passed, 1);
  }
  return runs.back().condition;
}

// A reader is known by the frames between it and its run, which are all that it will go on with.
Cell number_reader(Machine& machine, const Subgoal& subgoal, Cell values) {
  constexpr std::size_t kMostCells = 256;
  AnswerTables& tables = machine.tables();
  const auto address = [](const void* pointer) {
    return Cell::integer(std::bit_cast<std::int64_t>(pointer));
  };
  VariantRow row(machine, tables.scratch, kMostCells);
  row.add(address(&subgoal));
  row.add(address(tables.runs().back().subgoal));
  row.add(values);
  Code continuation = machine.stacks.continuation;
  for (Frame* frame = machine.stacks.frame; frame >= tables.runs().back().frame; frame = frame->parent) {
    row.add(address(continuation));
    for (const Cell slot : std::span(frame->slots(), frame->end == frame + 1 ? 0 : continuation[-1])) {
      // Native code keeps some addresses that only look like references.
      const bool is_term = !slot.is_ref() || machine.heap.contains(slot.address()) ||
                           machine.watchers.attributes_of(slot) != nullptr;
      row.add(is_term ? slot : address(slot.address()));
    }
    if (!row.is_whole() || row.cells().size() > kMostCells) return kNoReader;
    continuation = frame->continuation;
  }
  return Cell::integer(
      static_cast<std::int64_t>(tables.reader_number(make_term(tables.scratch, atoms::kCall, row.cells()))));
}

Code read_unfinished(Machine& machine, Subgoal& subgoal, Cell values) {
  AnswerTables& tables = machine.tables();
  const AnswerTables::Run& leader = tables.depend_on(subgoal);
  if (newest_condition(machine) > leader.choice)
    permission_error(machine, "negate", "incomplete_table",
                     make_indicator(machine, subgoal.predicate->functor));
  if (machine.bags.size() > leader.bags)
    permission_error(machine, "aggregate", "incomplete_table",
                     make_indicator(machine, subgoal.predicate->functor));
  const Cell reader = number_reader(machine, subgoal, values);
  const std::uint32_t position =
      reader != kNoReader ? tables.answers_read(static_cast<std::size_t>(reader.as_int())) : 0;
  machine.check_table_size();
  const std::array saved{values, Cell::integer(position), reader, Cell::integer(tables.dependencies())};
  machine.stacks.push_choice(fixed::kPrimitive<retry_unfinished>, saved)->next = &subgoal;
  return fixed::kPrimitive<retry_unfinished>;
}

Cell goal_in_registers(Machine& machine, const Predicate& predicate) {
  return make_term(machine.heap, predicate.functor.name(),
                   std::span<const Cell>(machine.registers, predicate.functor.arity()));
}

RowSet::Insertion insert_row(Machine& machine, Subgoal& subgoal, RowSet& rows, Cell values) {
  AnswerTables& tables = machine.tables();
  const std::size_t before = subgoal.bytes();
  RowSet::Insertion place{};
  bool is_whole = true;
  {
    VariantRow row(machine, tables.scratch);
    for (const Cell value : values.arguments().first(rows.width())) row.add(value);
    for (const Cell cell : row.cells()) tables.hold(cell);
    subgoal.variables = std::max(subgoal.variables, static_cast<std::uint32_t>(row.variables().size()));
    is_whole = row.is_whole();
    if (is_whole) place = rows.insert(row.cells().data());
  }
  if (!is_whole) type_error(machine, "free_of_attvar", values);
  tables.note_growth(before, subgoal);
  return place;
}

// The values with the better of the old and the new in each argument that has a mode.
Cell merge_values(Machine& machine, const Subgoal& subgoal, std::span<const Cell> old, Cell values,
                  const AnswerModes& modes) {
  const Cell merged = make_term(machine.heap, atoms::kCall, values.arguments());
  ClauseInstance instance(machine, subgoal.variables);
  std::size_t column = 0;
  for (; column < subgoal.keys.width(); ++column) instance.match(values.argument(column), old[column]);
  for (const AnswerMode mode : modes) {
    if (mode == AnswerMode::Index) continue;
    Cell& value = merged.arguments()[column];
    const Cell kept = instance.build(old[column++]);
    const std::weak_ordering order = compare_terms(machine, value, kept);
    if (mode == AnswerMode::First || (mode == AnswerMode::Min && std::is_gteq(order)) ||
        (mode == AnswerMode::Max && std::is_lteq(order)))
      value = kept;
  }
  return merged;
}

void add_moded_answer(Machine& machine, Subgoal& subgoal, Cell values, const AnswerModes& modes) {
  const std::uint32_t key = insert_row(machine, subgoal, subgoal.keys, values).number;
  const bool has_rival = key < subgoal.best.size();
  if (has_rival) values = merge_values(machine, subgoal, subgoal.answers[subgoal.best[key]], values, modes);
  const RowSet::Insertion answer = insert_row(machine, subgoal, subgoal.answers, values);
  // In a loop, `last` would go round for ever if an earlier answer could come back.
  if (!answer.is_new && subgoal.was_read_early) return;
  subgoal.is_replaced.resize(subgoal.answers.size());
  if (!has_rival) subgoal.best.push_back(answer.number);
  subgoal.is_replaced[subgoal.best[key]] = true;
  subgoal.is_replaced[subgoal.best[key] = answer.number] = false;
}

// The continuation of a run's clauses. Its frame has the goal's values.
Code add_answer(Machine& machine) {
  if (machine.has_woken()) {
    machine.stacks.continuation = fixed::kPrimitive<add_answer, 1>;
    return machine.run_woken();
  }
  Frame& frame = *machine.stacks.frame;
  Subgoal& subgoal = subgoal_of(*frame.cut);
  if (subgoal.keys.width() < subgoal.answers.width()) {
    add_moded_answer(machine, subgoal, frame.slots()[0], subgoal.predicate->tabling->modes);
    machine.check_table_size();
  } else if (insert_row(machine, subgoal, subgoal.answers, frame.slots()[0]).is_new) {
    machine.check_table_size();
  }
  // A ground goal can have no other answer.
  if (subgoal.answers.width() == 0) machine.stacks.choice = frame.cut;
  return machine.stacks.choice->alternative;
}

// The newest choice point is the run's.
Code start_round(Machine& machine, const void* condition) {
  Choice* const choice = machine.stacks.choice;
  Frame* const frame = machine.stacks.push_frame(1, choice);
  frame->slots()[0] = choice->saved()[kGoalValues];
  machine.stacks.continuation = fixed::kPrimitive<add_answer, 1>;
  machine.tables().start({&subgoal_of(*choice), choice, frame, machine.bags.size(), condition});
  copy_cells(choice->saved()[kGoal].arguments(), machine.registers);
  machine.callee = &subgoal_of(*choice).predicate->tabling->clauses;
  return fixed::kCallPredicate;
}

Code finish_round(Machine& machine);

// The arguments are in the registers, and `columns` starts with their variables.
Code start_run(Machine& machine, Subgoal& subgoal, TermStack& columns, Cell values) {
  const AnswerModes& modes = subgoal.predicate->tabling->modes;
  machine.check_table_size();
  columns.resize(subgoal.keys.width());
  for (std::size_t position = 0; position < modes.size(); ++position) {
    if (modes[position] != AnswerMode::Index)
      machine.registers[position] = columns.emplace_back(machine.heap.new_variable());
  }
  const void* const condition = newest_condition(machine);
  const std::array saved{values, goal_in_registers(machine, *subgoal.predicate),
                         make_term(machine.heap, atoms::kCall, columns)};
  machine.stacks.push_choice(fixed::kPrimitive<finish_round>, saved)->next = &subgoal;
  return start_round(machine, condition);
}

Code start_deferred_run(Machine& machine, Subgoal& subgoal) {
  const Cell* const variables = machine.heap.new_variables(subgoal.keys.width());
  copy_cells(instantiate(machine.heap, subgoal.call, variables).arguments(), machine.registers);
  TermStack columns(variables, variables + subgoal.keys.width());
  return start_run(machine, subgoal, columns, kNoCaller);
}

Code finish_round(Machine& machine) {
  machine.charge(1);
  machine.stacks.restore();
  AnswerTables& tables = machine.tables();
  if (Subgoal* const deferred = tables.take_deferred()) return start_deferred_run(machine, *deferred);
  Choice& choice = *machine.stacks.choice;
  const void* const condition = tables.runs().back().condition;
  if (tables.finish_round()) return start_round(machine, condition);
  machine.stacks.pop_choice();
  Subgoal& subgoal = subgoal_of(choice);
  const Cell values = choice.saved()[kValues];
  if (subgoal.state == Subgoal::State::Complete) return read_complete(machine, subgoal, values);
  if (values != kNoCaller) return read_unfinished(machine, subgoal, values);
  tables.depend_on(subgoal);
  return machine.stacks.choice->alternative;
}

// Sets `variables` to those of the arguments that have no mode. Null if one of them has attributes.
Subgoal* find_subgoal(Machine& machine, const Predicate& predicate, TermStack& variables) {
  const AnswerModes& modes = predicate.tabling->modes;
  AnswerTables& tables = machine.tables();
  VariantRow row(machine, tables.scratch);
  std::size_t moded = 0;
  for (std::size_t position = 0; position < modes.size(); ++position) {
    row.add(modes[position] == AnswerMode::Index ? machine.registers[position] : atoms::kNil);
    moded += modes[position] == AnswerMode::Index ? 0 : 1;
  }
  if (!row.is_whole()) return nullptr;
  variables = row.variables();
  return &tables.find(predicate,
                      {machine.model, make_term(tables.scratch, predicate.functor.name(), row.cells())},
                      variables.size(), moded);
}

}  // namespace

Code call_tabled(Machine& machine, const Predicate& predicate) {
  const AnswerModes& modes = predicate.tabling->modes;
  machine.safe_point(modes.size());
  TermStack columns;
  Subgoal* const subgoal = find_subgoal(machine, predicate, columns);
  if (subgoal == nullptr) type_error(machine, "free_of_attvar", goal_in_registers(machine, predicate));
  for (std::size_t position = 0; position < modes.size(); ++position) {
    if (modes[position] != AnswerMode::Index) columns.push_back(machine.registers[position]);
  }
  const Cell values = make_term(machine.heap, atoms::kCall, columns);
  if (subgoal->state == Subgoal::State::Complete) return read_complete(machine, *subgoal, values);
  // A goal may have made its own version of the predicate since the last call.
  subgoal->predicate = &predicate;
  if (subgoal->state != Subgoal::State::ToRun || machine.tables().defer(*subgoal))
    return read_unfinished(machine, *subgoal, values);
  return start_run(machine, *subgoal, columns, values);
}

}  // namespace hotpack::wam
