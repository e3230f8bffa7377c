#include "wam/term/atoms.hpp"

#include <algorithm>
#include <memory>
#include <new>

#include "gc/address_space.hpp"

namespace hotpack::wam {
namespace {

void free_names(const AtomsByName& atoms) {
  for (const auto& [text, atom] : atoms) delete[] text.data();
}

}  // namespace

// An atom takes eight times the room of its entry, so a sixteenth of a limited address space is enough for
// those.
AtomTable::AtomTable()
    : capacity_(std::min(kMaxAtoms, gc::address_space_left().value_or(SIZE_MAX) / 16 / sizeof(Entry))) {
  try {
#define HOTPACK_ATOM_ACQUIRE(name, text) acquire(text);
    HOTPACK_ATOMS(HOTPACK_ATOM_ACQUIRE)
#undef HOTPACK_ATOM_ACQUIRE
  } catch (const std::bad_alloc&) {
    free_names(by_name_);
    throw;
  }
  assert(by_name_.size() == std::size_t(atoms::Index::kAfterLast));
}

AtomTable::~AtomTable() { free_names(by_name_); }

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
  if (by_name_.size() == capacity_ || text.size() > UINT32_MAX) throw std::bad_alloc();
  if (free_.capacity() <= by_name_.size()) free_.reserve(2 * (by_name_.size() + 1));
  auto copy = std::make_unique_for_overwrite<char[]>(text.size());
  std::ranges::copy(text, copy.get());
  const Cell atom = free_.empty() ? Cell::atom(static_cast<std::uint32_t>(by_name_.size())) : free_.back();
  by_name_.try_emplace({copy.get(), text.size()}, atom);
  if (!free_.empty()) free_.pop_back();
  entries_.begin<Entry>()[atom.atom_index()] = {copy.release(), static_cast<std::uint32_t>(text.size()), 1};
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
  try {
    held_.try_emplace(table_.name(atom), atom);
  } catch (const std::bad_alloc&) {
    table_.release(atom);
    throw;
  }
  return atom;
}

void AtomScope::clear() {
  for (const auto& [text, atom] : held_) table_.release(atom);
  held_.clear();
}

}  // namespace hotpack::wam
