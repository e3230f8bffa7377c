#include "runtime/cover/memo/solution_store.hpp"

#include "runtime/base/collections/ranges.hpp"

namespace hotpack::runtime {

SolutionStore::SolutionStore(const wam::Database& database, std::size_t bytes)
    : full_at_(bytes), cells_(2 * bytes), terms_(&database.ground_terms()), atoms_(&database.atoms()) {
  assert(2 * bytes / sizeof(Cell) <= (std::size_t{1} << (32 - kCheckBits)));
  // Clearing a huge page takes longer than a small job does.
  constexpr std::size_t kSmallBytes = std::size_t{256} << 10;
  cells_.prefer_huge_pages(kSmallBytes);
  clear();
}

void SolutionStore::clear() {
  constexpr std::size_t kFirstSlots = 256;
  slots_.assign(kFirstSlots, 0);
  shift_ = static_cast<unsigned>(std::countl_zero(slots_.size() - 1));
  entries_.clear();
  used_ = 1;
  terms_.clear();
  term_bytes_ = 0;
  atoms_.clear();
  is_held_.clear();
}

void SolutionStore::hold(Cell cell) {
  if (!cell.is_atom() && !cell.is_struct()) return;
  const Cell atom = wam::functor_of(cell).name();
  if (is_held_.size() <= atom.atom_index()) is_held_.resize(2 * (std::size_t{atom.atom_index()} + 1));
  if (is_held_[atom.atom_index()]) return;
  atoms_.hold(atom);
  is_held_[atom.atom_index()] = true;
}

Cell SolutionStore::intern(Cell term, std::size_t cells) {
  // What was there already counts again, which makes up for the hash table.
  term_bytes_ += cells * sizeof(Cell);
  if (bytes() > 2 * full_at_) throw std::bad_alloc();
  for (wam::TermStack pending{term}; !pending.empty();) {
    const Cell next = pending.back();
    pending.pop_back();
    hold(next);
    append(pending, next.arguments());
  }
  return terms_.intern(term);
}

void SolutionStore::place(Entry entry) {
  std::size_t slot = home_of(Word{entry.hash} << 32);
  while (slots_[slot] != 0) slot = (slot + 1) & (slots_.size() - 1);
  slots_[slot] = entry.slot;
}

wam::Rows SolutionStore::add(Word label, std::span<const Cell> inputs, std::span<const Cell> rows) {
  // find() may read a whole key at the last entry, whose own is shorter.
  constexpr std::size_t kSpareCells = 64;
  const std::size_t size = 1 + inputs.size() + rows.size();
  if (bytes() + ((size + kSpareCells) * sizeof(Cell)) > 2 * full_at_) throw std::bad_alloc();
  for (const Cell cell : inputs) hold(cell);
  if (2 * entries_.size() >= slots_.size()) {
    slots_ = std::vector<std::uint32_t>(2 * slots_.size());
    --shift_;
    for (const Entry entry : entries_) place(entry);
  }
  const Word hash = hash_of(label, inputs);
  place(entries_.emplace_back(Entry{static_cast<std::uint32_t>(hash >> 32),
                                    static_cast<std::uint32_t>(used_ << kCheckBits) | check_of(hash)}));
  Cell* const entry = cells_.begin<Cell>() + std::exchange(used_, used_ + size);
  *entry = Cell::from_bits((label << kCountBits) | rows.size());
  Cell* const kept = std::ranges::copy(inputs, entry + 1).out;
  return {kept, std::ranges::copy(rows, kept).out};
}

}  // namespace hotpack::runtime
