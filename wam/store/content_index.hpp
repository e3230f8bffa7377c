// Finds the rows of a table by any number of columns, and by values inside them. It keeps a copy of the rows.
#pragma once

#include "wam/store/index.hpp"
#include "wam/store/key_paths.hpp"

namespace hotpack::wam {

class ContentIndex {
 public:
  // If the rows are wider than `arity`, their last cell is their model, and is part of every key.
  ContentIndex(std::span<const Cell> cells, std::size_t arity, std::size_t width, KeyPaths paths);

  const KeyPaths& paths() const { return paths_; }
  // The arguments are laid out as a row, and are bound at the paths. The rows are in source order, and may
  // still differ from them.
  Rows rows_for(const Cell* arguments) const;

 private:
  using Key = std::pair<Word, Cell>;

  Key key_of(const Cell* row) const;

  KeyPaths paths_;
  std::size_t arity_;
  std::size_t width_;
  HashMap<Key, RowRange> ranges_;
  std::vector<Cell> rows_;
};

}  // namespace hotpack::wam
