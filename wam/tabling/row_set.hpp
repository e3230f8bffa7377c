// Rows of stored terms, each once, in the order in which they came. The slots of a row are numbered across
// it, so two rows are the same exactly when they are variants.
#pragma once

#include <vector>

#include "wam/term/term.hpp"

namespace hotpack::wam {

class RowSet {
 public:
  explicit RowSet(std::size_t width) : width_(width) {}

  struct Insertion {
    std::uint32_t number;
    bool is_new;
  };
  // Copies the row if it is new.
  Insertion insert(const Cell* row);
  std::span<const Cell> operator[](std::size_t number) const {
    return {cells_.data() + (number * width_), width_};
  }
  std::size_t width() const { return width_; }
  std::uint32_t size() const { return size_; }
  // Whether every cell is an atom or a small number.
  bool is_flat() const { return is_flat_; }
  std::size_t bytes() const {
    return ((cells_.capacity() + term_cells_) * sizeof(Cell)) + (places_.capacity() * sizeof(std::uint32_t));
  }

  // After these two nothing more can be inserted. The second keeps only the rows given, in that order.
  void close() { places_ = std::vector<std::uint32_t>(); }
  void select(std::span<const std::uint32_t> numbers);

 private:
  std::uint32_t& place_of(const Cell* row);
  void grow();

  std::size_t width_;
  std::uint32_t size_ = 0;
  bool is_flat_ = true;
  std::vector<Cell> cells_;
  // An open hash table of row numbers, counted from 1. Four bytes a place keep a large table in the cache.
  std::vector<std::uint32_t> places_;
  Arena terms_;
  std::size_t term_cells_ = 0;
};

}  // namespace hotpack::wam
