// From the cells of Arrow's arrays to the values of a column.
#pragma once

#include "runtime/read/arrow/c_interface.hpp"
#include "runtime/read/tables/table.hpp"

namespace hotpack::runtime::arrow {

// Adds `count` cells of an array, from `first` on.
using CellReader = std::function<void(const ArrowArray& array, std::int64_t first, std::int64_t count,
                                      ColumnBuilder& column)>;

// Empty for a nested type or a blob.
CellReader cell_reader_for(const ArrowSchema& type);
bool is_date_type(const ArrowSchema& type);
// Empty if the field has none under this key.
std::string_view metadata_of(const ArrowSchema& type, std::string_view key);

}  // namespace hotpack::runtime::arrow
