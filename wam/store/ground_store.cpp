#include "wam/store/ground_store.hpp"

namespace hotpack::wam {
namespace {

std::span<const Cell> cells_of(Cell term) {
  if (term.is_box()) return box_cells(term);
  return {term.address(), term.arguments().size() + (term.is_struct() ? 1 : 0)};
}

}  // namespace

std::size_t GroundStore::Shallow::operator()(Cell term) const {
  return absl::Hash<absl::Span<const Cell>>()(cells_of(term));
}

bool GroundStore::Shallow::operator()(Cell left, Cell right) const {
  return left.tag() == right.tag() && std::ranges::equal(cells_of(left), cells_of(right));
}

void GroundStore::clear() {
  terms_.clear();
  arena_.clear();
}

Cell GroundStore::intern_pointer(Cell term) {
  scratch_.clear();
  Cell root = copy_term(scratch_, term, [](Cell) { return Cell(); });
  absl::InlinedVector<Cell*, 32> parents_first{&root};
  for (std::size_t next = 0; next < parents_first.size(); ++next) {
    for (Cell& argument : parents_first[next]->arguments()) {
      if (argument.is_pointer()) parents_first.push_back(&argument);
    }
  }
  for (; !parents_first.empty(); parents_first.pop_back()) {
    Cell& place = *parents_first.back();
    if (outer_ != nullptr) {
      if (const auto shared = outer_->terms_.find(place); shared != outer_->terms_.end()) {
        place = *shared;
        continue;
      }
    }
    auto known = terms_.find(place);
    if (known == terms_.end()) {
      Cell* const copy = arena_.allocate(cells_of(place).size());
      std::ranges::copy(cells_of(place), copy);
      known = terms_.insert(Cell::pointer(place.tag(), copy)).first;
    }
    place = *known;
  }
  return root;
}

}  // namespace hotpack::wam
