#include "wam/term/atoms.hpp"

#include <algorithm>
#include <new>

namespace hotpack::wam {

AtomTable::AtomTable() {
#define HOTPACK_ATOM_ACQUIRE(name, text) acquire(text);
  HOTPACK_ATOMS(HOTPACK_ATOM_ACQUIRE)
#undef HOTPACK_ATOM_ACQUIRE
  assert(by_name_.size() == std::size_t(atoms::Index::kCount));
}

AtomTable::~AtomTable() {
  for (const auto& [text, atom] : by_name_) delete[] text.data();
}

std::size_t AtomTable::live_atoms() const {
  const std::scoped_lock lock(mutex_);
  return by_name_.size();
}

Cell AtomTable::acquire(std::string_view text) {
  const std::scoped_lock lock(mutex_);
  if (const auto found = by_name_.find(text); found != by_name_.end()) {
    ++entries_.begin<Entry>()[found->second.atom_index()].holders;
    return found->second;
  }
  if (by_name_.size() == kMaxAtoms || text.size() > UINT32_MAX) throw std::bad_alloc();
  char* const copy = new char[text.size()];
  std::ranges::copy(text, copy);
  Cell atom = Cell::atom(static_cast<std::uint32_t>(by_name_.size()));
  if (!free_.empty()) {
    atom = free_.back();
    free_.pop_back();
  }
  entries_.begin<Entry>()[atom.atom_index()] = {copy, static_cast<std::uint32_t>(text.size()), 1};
  by_name_.emplace(name(atom), atom);
  return atom;
}

void AtomTable::release(Cell atom) {
  const std::scoped_lock lock(mutex_);
  Entry& entry = entries_.begin<Entry>()[atom.atom_index()];
  if (--entry.holders > 0) return;
  by_name_.erase(name(atom));
  delete[] entry.text;
  entry = {};
  free_.push_back(atom);
}

Cell AtomScope::acquire(std::string_view text) {
  const Cell atom = table_.acquire(text);
  held_.emplace(table_.name(atom), atom);
  return atom;
}

void AtomScope::clear() {
  for (const auto& [text, atom] : held_) table_.release(atom);
  held_.clear();
}

}  // namespace hotpack::wam
