// An ordinary call of a table, for which it is only now known which arguments are bound.
#pragma once

#include "wam/engine/machine.hpp"

namespace hotpack::wam {

Rows narrow_long_scan(Machine& machine, const Table& table, ColumnSet known, Rows rows);

// The rows that may match the arguments in the registers, which are dereferenced. A slot stands for a
// variable.
[[gnu::always_inline]] inline Rows rows_for_call(Machine& machine, const Table& table, ColumnSet known) {
  machine.registers[table.arity()] = machine.model;
  const Rows rows = table.index_for_call(known).rows_for(machine.registers);
  if (std::cmp_greater(rows.end - rows.begin, Table::kLongScan * table.width())) [[unlikely]]
    return narrow_long_scan(machine, table, known, rows);
  return rows;
}

// Both return the code to go on with.
const Word* call_table(Machine& machine, const Table& table);
const Word* retry_table_call(Machine& machine);

}  // namespace hotpack::wam
