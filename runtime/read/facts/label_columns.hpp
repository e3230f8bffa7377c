// Which column of a table of examples holds their labels, and what those are.
#pragma once

#include "hotpack/data.hpp"
#include "runtime/read/tables/table.hpp"

namespace hotpack::runtime {

// For commands that need no labels: the last column if it holds only such as pos and neg, or else another,
// if those are words.
std::optional<std::size_t> column_of_signs(const Table& examples, const Warn& warn);
// For learning: the last column, whatever it holds, unless that can only be a key, a date or a remark.
// `tables` are those of the data.
std::optional<std::size_t> column_to_learn(const Table& examples, std::span<const Table* const> tables,
                                           const Warn& warn);

// Whether they are two kinds of pos and neg: yes and no, 1 and 0, 1 and -1.
bool holds_signs(std::span<const Column* const> columns);
Label sign_in(const Value& value);

}  // namespace hotpack::runtime
