#include "runtime/cover/aggregates/gathered_rows.hpp"

namespace hotpack::runtime {

// An entity's rows lie all over their table, so each chunk is asked for while the one before it is copied.
void GatheredRows::gather(const Entity& entity, Range rows) {
  constexpr std::uint32_t kChunk = 16;
  first_ = rows.begin;
  cells_.resize(std::max(cells_.size(), (rows.end - rows.begin) * fold_.columns.size()));
  std::uint32_t asked_for = rows.begin;
  for (std::uint32_t first = rows.begin; first < rows.end; first += kChunk) {
    for (; asked_for < std::min(first + (2 * kChunk), rows.end); ++asked_for) {
      const Cell* const later = entity.cells + (entity.rows[asked_for] * entity.width);
      __builtin_prefetch(later);
      __builtin_prefetch(later + entity.width - 1);
    }
    for (std::size_t column = 0; column < fold_.columns.size(); ++column)
      copy_column(entity, {first, std::min(first + kChunk, rows.end)}, column);
  }
}

void GatheredRows::copy_column(const Entity& entity, Range rows, std::size_t column) {
  const std::size_t width = fold_.columns.size();
  const std::uint32_t* const places = entity.rows.data();
  const auto fill = [&](auto cell_at) {
    Cell* out = cells_.data() + ((rows.begin - first_) * width) + column;
    for (std::uint32_t position = rows.begin; position < rows.end; ++position, out += width)
      *out = cell_at(position);
  };
  const auto convert = [&](auto conversion) {
    fill([=, cells = entity.cells + fold_.columns[column].of, stride = entity.width](std::uint32_t position) {
      return conversion(cells[places[position] * stride]);
    });
  };
  const auto truth = [](bool holds) { return holds ? wam::atoms::kTrue : wam::atoms::kFalse; };
  using enum FoldColumn::Kind;
  switch (fold_.columns[column].kind) {
    case Value: return convert([](Cell cell) { return cell; });
    case Number:
      return convert([](Cell cell) { return wam::is_plain_number(cell) ? cell : Cell::integer(0); });
    case IsNumber: return convert([&](Cell cell) { return truth(cell.is_number()); });
    case IsPresent: return convert([&](Cell cell) { return truth(cell != missing_); });
    case Class: return convert([&links = *fold_.links](Cell cell) { return links.class_of(cell); });
    case Place: return fill([&](std::uint32_t position) { return Cell::integer(places[position]); });
    case Position: return fill([](std::uint32_t position) { return Cell::integer(position); });
  }
}

}  // namespace hotpack::runtime
