// Some of an entity's rows, side by side and in order of time, with the columns that a fold is given.
#pragma once

#include "runtime/cover/aggregates/fold.hpp"

namespace hotpack::runtime {

class GatheredRows {
 public:
  GatheredRows(const Fold& fold, Cell missing) : fold_(fold), missing_(missing) {}

  // In the place of those that it had.
  void gather(const Entity& entity, Range rows);
  // Some of those.
  wam::Rows rows(Range rows) const { return {row(rows.begin), row(rows.end)}; }

 private:
  const Cell* row(std::uint32_t position) const {
    return cells_.data() + ((position - first_) * fold_.columns.size());
  }
  void copy_column(const Entity& entity, Range rows, std::size_t column);

  const Fold& fold_;
  Cell missing_;
  std::uint32_t first_ = 0;
  std::vector<Cell> cells_;
};

}  // namespace hotpack::runtime
