#include "wam/emulator/table_call.hpp"

#include "wam/emulator/fixed_code.hpp"

namespace hotpack::wam {
namespace {

// A call in progress. Its choice point saves the arguments and then the width and the known columns.
struct Call {
  const Cell* arguments;
  std::size_t arity;
  std::size_t width;
  // The columns whose argument can be compared with a row's cell as it is.
  ColumnSet known;

  [[gnu::always_inline]] const Cell* first_candidate(Rows rows) const {
    for (; rows.begin != rows.end; rows.begin += width) {
      ColumnSet rest = known;
      while (rest != 0 && rows.begin[std::countr_zero(rest)] == arguments[std::countr_zero(rest)])
        rest &= rest - 1;
      if (rest == 0) break;
    }
    return rows.begin;
  }

  [[gnu::always_inline]] const Word* unify_with(Machine& machine, const Cell* row) const {
    for (std::size_t column = 0; column < arity; ++column) {
      if ((known & column_bit(column)) != 0) continue;
      if (!machine.unify(arguments[column], row[column])) return machine.stacks.choice->alternative;
    }
    return machine.stacks.continuation;
  }
};

// The set must fit an integer cell.
constexpr ColumnSet kKnowableColumns = (ColumnSet{1} << 59) - 1;

}  // namespace

const Word* call_table(Machine& machine, const Table& table) {
  Cell* const arguments = machine.registers;
  Call call{arguments, table.arity(), table.width(), 0};
  for (std::size_t column = 0; column < call.arity; ++column) {
    const Cell value = arguments[column] = deref(arguments[column]);
    if (!value.is_pointer() || !machine.heap.contains(value.address())) call.known |= column_bit(column);
  }
  call.known &= kKnowableColumns;
  arguments[call.arity] = machine.model;
  const Index& index = table.index_for(call.known);
  const Rows rows = index.rows(index.find([&](std::size_t key) { return arguments[index.columns()[key]]; }));
  const Cell* const row = call.first_candidate(rows);
  if (row == rows.end) return machine.stacks.choice->alternative;
  if (const Cell* const next = call.first_candidate({row + call.width, rows.end}); next != rows.end) {
    arguments[call.arity] = Cell::integer(static_cast<std::int64_t>(call.width));
    arguments[call.arity + 1] = Cell::integer(static_cast<std::int64_t>(call.known));
    Choice* const choice = machine.stacks.push_choice(fixed::kRetryTable, {arguments, call.arity + 2});
    choice->next = next;
    choice->last = rows.end;
  }
  return call.unify_with(machine, row);
}

const Word* retry_table_call(Machine& machine) {
  machine.charge(1);
  machine.stacks.restore();
  Choice& choice = *machine.stacks.choice;
  const std::size_t arity = choice.saved_count - 2;
  const Call call{choice.saved(), arity, static_cast<std::size_t>(choice.saved()[arity].as_int()),
                  static_cast<ColumnSet>(choice.saved()[arity + 1].as_int())};
  const auto* const row = static_cast<const Cell*>(choice.next);
  choice.next = call.first_candidate({row + call.width, static_cast<const Cell*>(choice.last)});
  // Unifying pushes no choice point, so the saved arguments stay readable.
  if (choice.next == choice.last) machine.stacks.pop_choice();
  return call.unify_with(machine, row);
}

}  // namespace hotpack::wam
