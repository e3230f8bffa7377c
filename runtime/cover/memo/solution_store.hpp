// The solutions of memoised calls, by their inputs. It holds the atoms and the ground terms in them.
// Invariant: a term that the database has too is the database's, so equal terms still have equal cells.
#pragma once

#include "gc/mapping.hpp"
#include "wam/store/database.hpp"

namespace hotpack::runtime {

using gc::Cell;
using gc::Word;

class SolutionStore {
 public:
  static constexpr std::size_t kMaxRowCells = (std::size_t{1} << 16) - 1;

  // What is not an input: the number of the pattern, of 16 bits, and that of the model block.
  static constexpr Word label_of(std::uint32_t pattern, Word model) { return (model << 16) | pattern; }

  // It is full at `bytes`, and has room for as much again, since it can be emptied only between examples.
  SolutionStore(const wam::Database& database, std::size_t bytes);

  // The rows start at null if there is no entry.
  [[gnu::always_inline]] wam::Rows find(Word label, std::span<const Cell> inputs) const {
    const Word hash = hash_of(label, inputs);
    for (std::size_t slot = home_of(hash); slots_[slot] != 0; slot = (slot + 1) & (slots_.size() - 1)) {
      if (((slots_[slot] ^ check_of(hash)) & kCheckMask) != 0) continue;
      const Cell* const entry = cells_.begin<Cell>() + (slots_[slot] >> kCheckBits);
      Word difference = (entry->bits() >> kCountBits) ^ label;
      for (std::size_t input = 0; input < inputs.size(); ++input)
        difference |= entry[1 + input].bits() ^ inputs[input].bits();
      const Cell* const rows = entry + 1 + inputs.size();
      if (difference == 0) return {rows, rows + (entry->bits() & kMaxRowCells)};
    }
    return {};
  }

  // These three throw std::bad_alloc. Each cell of `rows` is immediate and held, or from intern().
  wam::Rows add(Word label, std::span<const Cell> inputs, std::span<const Cell> rows);
  // For a stored term without variables, of so many cells.
  Cell intern(Cell term, std::size_t cells);
  // Its atom, if it has one.
  void hold(Cell cell);

  bool is_full() const { return bytes() > full_at_; }
  void clear();

 private:
  // A slot has the place of an entry, and some bits of its hash. An entry is its label and the number of its
  // rows' cells in one word, then the inputs, then those cells.
  static constexpr unsigned kCheckBits = 8;
  static constexpr std::uint32_t kCheckMask = (1U << kCheckBits) - 1;
  static constexpr unsigned kCountBits = 16;
  static constexpr Word kNeighbours = 8;

  // The second input is mostly a part of the example, and those are numbered in a row. So its last bits only
  // pick among neighbouring slots, and one miss in the processor's cache serves several calls.
  static Word hash_of(Word label, std::span<const Cell> inputs) {
    const Word last_bits = inputs.size() > 1 ? (inputs[1].bits() >> Cell::kTagBits) % kNeighbours : 0;
    Word hash = wam::mix(0, label);
    for (std::size_t at = 0; at < inputs.size(); ++at)
      hash = wam::mix(hash, inputs[at].bits() ^ (at == 1 ? last_bits << Cell::kTagBits : 0));
    return hash ^ (last_bits << 32) ^ (last_bits << 24);
  }
  std::size_t home_of(Word hash) const { return (hash >> shift_) ^ ((hash >> 32) % kNeighbours); }
  static std::uint32_t check_of(Word hash) { return static_cast<std::uint32_t>(hash >> 24) & kCheckMask; }

  std::size_t bytes() const {
    return (used_ * sizeof(Cell)) + (slots_.size() * sizeof(std::uint32_t)) +
           (entries_.size() * sizeof(Entry)) + term_bytes_;
  }
  // All that is needed to place an entry again.
  struct Entry {
    std::uint32_t hash;
    std::uint32_t slot;
  };
  void place(Entry entry);

  std::size_t full_at_;
  gc::Mapping cells_;
  // The first cell is left out, so that no slot of an entry is zero.
  std::size_t used_ = 1;
  std::vector<std::uint32_t> slots_;
  unsigned shift_ = 0;
  std::vector<Entry> entries_;
  wam::GroundStore terms_;
  std::size_t term_bytes_ = 0;
  wam::AtomScope atoms_;
  // By atom.
  std::vector<bool> is_held_;
};

}  // namespace hotpack::runtime
