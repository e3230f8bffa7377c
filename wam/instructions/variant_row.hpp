// Heap terms as a row of stored terms, whose variables are numbered across the row. Until it is destroyed,
// those variables are overwritten with their slots, so nothing else may look at the heap.
#pragma once

#include "wam/engine/machine.hpp"

namespace hotpack::wam {

class VariantRow {
 public:
  // Clears the arena. It gives up beyond `most_cells`, and at an attributed variable.
  VariantRow(Machine& machine, Arena& arena, std::size_t most_cells = SIZE_MAX)
      : machine_(machine), arena_(arena), most_cells_(most_cells) {
    arena.clear();
  }
  ~VariantRow() {
    for (const Cell variable : variables_) *variable.address() = variable;
  }
  VariantRow(const VariantRow&) = delete;
  VariantRow& operator=(const VariantRow&) = delete;

  void add(Cell term) {
    term = deref(term);
    cells_.push_back(term.is_pointer() ? copy_term(arena_, term, [this](Cell& cell) { return replace(cell); })
                                       : term);
  }
  std::span<const Cell> cells() const { return cells_; }
  const TermStack& variables() const { return variables_; }
  bool is_whole() const { return size_ <= most_cells_ && !has_attributes_; }

 private:
  Cell replace(Cell& cell) {
    cell = machine_.follow(cell);
    machine_.charge_more(size_, cell.is_box() ? box_cells(cell).size() : 1);
    machine_.check_term_size(size_);
    if (size_ > most_cells_) return atoms::kNil;
    if (!cell.is_ref()) return {};
    const Cell* const attributes = machine_.watchers.attributes_of(cell);
    has_attributes_ |= attributes != nullptr && *attributes != atoms::kNil;
    variables_.push_back(cell);
    return *cell.address() = Cell::slot(variables_.size() - 1);
  }

  Machine& machine_;
  Arena& arena_;
  std::size_t most_cells_;
  std::size_t size_ = 0;
  bool has_attributes_ = false;
  TermStack cells_;
  TermStack variables_;
};

}  // namespace hotpack::wam
