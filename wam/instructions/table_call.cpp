#include "wam/instructions/table_call.hpp"

#include "wam/engine/fixed_code.hpp"

namespace hotpack::wam {
namespace {

// Instead of an arity, for the code that serves all the larger ones.
constexpr std::size_t kAnyArity = SIZE_MAX;

// A call in progress. Its choice point saves the arguments and then the width and the known columns.
// The usual arities have their own code, in which the loops over columns are unrolled.
template <std::size_t Arity>
struct Call {
  const Cell* arguments;
  std::size_t any_arity;
  std::size_t width;
  // The columns whose argument can be compared with a row's cell as it is.
  ColumnSet known;

  template <typename Visit>
  [[gnu::always_inline]] bool all_columns(Visit visit) const {
    if constexpr (Arity == kAnyArity) {
      for (std::size_t column = 0; column < any_arity; ++column) {
        if (!visit(column)) return false;
      }
      return true;
    } else {
      return [&]<std::size_t... Column>(std::index_sequence<Column...>) __attribute__((always_inline)) {
        return (visit(Column) && ...);
      }(std::make_index_sequence<Arity>());
    }
  }

  [[gnu::always_inline]] const Cell* first_candidate(Rows rows) const {
    for (; rows.begin != rows.end; rows.begin += width) {
      ColumnSet different = 0;
      all_columns([&](std::size_t column) __attribute__((always_inline)) {
        different |= rows.begin[column] != arguments[column] ? column_bit(column) : 0;
        return true;
      });
      if ((different & known) == 0) break;
    }
    return rows.begin;
  }

  [[gnu::always_inline]] const Word* unify_with(Machine& machine, const Cell* row) const {
    const bool unifies = all_columns([&](std::size_t column) __attribute__((always_inline)) {
      if ((known & column_bit(column)) != 0) return true;
      const Cell argument = arguments[column];
      if (!argument.is_ref() || *argument.address() != argument)
        return unify_slowly(machine, argument, row[column]);
      machine.stacks.bind(argument, row[column]);
      return true;
    });
    return unifies ? machine.stacks.continuation : machine.stacks.choice->alternative;
  }

  [[gnu::noinline]] static bool unify_slowly(Machine& machine, Cell argument, Cell value) {
    return machine.unify(argument, value);
  }
};

template <std::size_t Arity>
const Word* start_call(Machine& machine, const Table& table) {
  Cell* const arguments = machine.registers;
  const std::size_t arity = Arity == kAnyArity ? table.arity() : Arity;
  Call<Arity> call{arguments, arity, table.width(), 0};
  call.all_columns([&](std::size_t column) __attribute__((always_inline)) {
    const Cell value = arguments[column] = deref(arguments[column]);
    if (!value.is_pointer() || (!value.is_ref() && !machine.heap.contains(value.address())))
      call.known |= column_bit(column);
    return true;
  });
  call.known &= column_bit(kKnowableColumns) - 1;
  const Rows rows = rows_for_call(machine, table, call.known);
  const Cell* const row = call.first_candidate(rows);
  if (row == rows.end) return machine.stacks.choice->alternative;
  if (const Cell* const next = call.first_candidate({row + call.width, rows.end}); next != rows.end) {
    arguments[arity] = Cell::integer(static_cast<std::int64_t>(call.width));
    arguments[arity + 1] = Cell::integer(static_cast<std::int64_t>(call.known));
    Choice* const choice = machine.stacks.push_choice(fixed::kRetryTable, {arguments, arity + 2});
    choice->next = next;
    choice->last = rows.end;
  }
  return call.unify_with(machine, row);
}

template <std::size_t Arity>
const Word* retry_call(Machine& machine) {
  machine.charge(1);
  machine.stacks.restore();
  Choice& choice = *machine.stacks.choice;
  const std::size_t arity = Arity == kAnyArity ? choice.saved_count - 2 : Arity;
  const Call<Arity> call{choice.saved(), arity, static_cast<std::size_t>(choice.saved()[arity].as_int()),
                         static_cast<ColumnSet>(choice.saved()[arity + 1].as_int())};
  const auto* const row = static_cast<const Cell*>(choice.next);
  choice.next = call.first_candidate({row + call.width, static_cast<const Cell*>(choice.last)});
  // Unifying pushes no choice point, so the saved arguments stay readable.
  if (choice.next == choice.last) machine.stacks.pop_choice();
  return call.unify_with(machine, row);
}

}  // namespace

Rows narrow_long_scan(Machine& machine, const Table& table, ColumnSet known, Rows rows) {
  // Passing over a row whose known columns differ takes a nanosecond, and any other try is an inference.
  constexpr std::size_t kRowsToPassOver = 512;
  const std::span<const Cell> arguments(machine.registers, table.arity());
  const std::size_t count = static_cast<std::size_t>(rows.end - rows.begin) / table.width();
  ColumnSet compared = count > kRowsToPassOver ? known : 0;
  for (const std::uint32_t column : table.index_for_call(known).columns()) compared &= ~column_bit(column);
  bool unifies_values = false;
  for (std::size_t column = 0; column < arguments.size(); ++column)
    unifies_values |=
        (known & column_bit(column)) == 0 && !arguments[column].is_ref() && !arguments[column].is_slot();
  if (compared == 0 && !unifies_values) return rows;
  if (const ContentIndex* const index = table.index_for_content(arguments))
    return index->rows_for(arguments.data());
  machine.charge_bulk(count);
  return rows;
}

const Word* call_table(Machine& machine, const Table& table) {
  static constexpr std::array kByArity{start_call<0>, start_call<1>, start_call<2>,        start_call<3>,
                                       start_call<4>, start_call<5>, start_call<kAnyArity>};
  return kByArity[std::min(table.arity(), kByArity.size() - 1)](machine, table);
}

const Word* retry_table_call(Machine& machine) {
  static constexpr std::array kByArity{retry_call<0>, retry_call<1>, retry_call<2>,        retry_call<3>,
                                       retry_call<4>, retry_call<5>, retry_call<kAnyArity>};
  return kByArity[std::min(machine.stacks.choice->saved_count - 2, kByArity.size() - 1)](machine);
}

}  // namespace hotpack::wam
