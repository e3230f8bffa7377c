#include "wam/tabling/row_set.hpp"

namespace hotpack::wam {

[[gnu::always_inline]] inline std::uint32_t& RowSet::place_of(const Cell* row) {
  Word hash = 0;
  for (const Cell cell : std::span(row, width_))
    hash = mix(hash, cell.is_pointer() ? hash_stored(cell) : cell.bits());
  const auto is_same = [](Cell one, Cell other) {
    return one == other || (one.is_pointer() && same_stored(one, other));
  };
  for (Word at = ((hash >> 32) * places_.size()) >> 32;; at = (at + 1) & (places_.size() - 1)) {
    std::uint32_t& place = places_[at];
    if (place == 0 || std::equal(row, row + width_, (*this)[place - 1].data(), is_same)) return place;
  }
}

void RowSet::grow() {
  if (size_ > UINT32_MAX / 8) throw std::bad_alloc();
  const std::size_t places = std::max<std::size_t>(2 * places_.size(), 4);
  cells_.reserve(places / 2 * width_);
  places_ = std::vector<std::uint32_t>(places);
  for (std::uint32_t number = 0; number < size_; ++number) place_of((*this)[number].data()) = number + 1;
}

RowSet::Insertion RowSet::insert(const Cell* row) {
  if (2 * std::size_t{size_} >= places_.size()) grow();
  std::uint32_t& place = place_of(row);
  if (place != 0) return {place - 1, false};
  cells_.resize(size_ * width_);
  for (const Cell cell : std::span(row, width_)) {
    is_flat_ &= cell.is_immediate();
    cells_.push_back(!cell.is_pointer() ? cell : copy_term(terms_, cell, [&](Cell part) {
      term_cells_ += part.is_box() ? box_cells(part).size() + 1 : 1 + (part.is_struct() ? 1 : 0);
      return Cell();
    }));
  }
  place = ++size_;
  return {size_ - 1, true};
}

void RowSet::select(std::span<const std::uint32_t> numbers) {
  std::vector<Cell> selected;
  selected.reserve(numbers.size() * width_);
  for (const std::uint32_t number : numbers)
    selected.insert(selected.end(), (*this)[number].begin(), (*this)[number].end());
  cells_ = std::move(selected);
  size_ = static_cast<std::uint32_t>(numbers.size());
  close();
}

}  // namespace hotpack::wam
