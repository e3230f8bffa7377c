// One bit per heap word, set when the word is live, and from those bits each word's new address.
// Invariant: a live word moves to the destination plus the number of live words below it, so the
// order of the heap is kept and pointers into the middle of an object need no special care.
#pragma once

#include <vector>

#include "gc/cell.hpp"

namespace hotpack::gc {

class LiveMap {
 public:
  explicit LiveMap(std::span<Cell> space) : space_(space), bits_((space.size() / kBits) + 1) {}

  bool covers(const void* address) const {
    return address >= space_.data() && address < space_.data() + space_.size();
  }
  bool is_live(const Cell* cell) const {
    return ((bits_[index(cell) / kBits] >> (index(cell) % kBits)) & 1) != 0;
  }
  void mark(const Cell* cell) { bits_[index(cell) / kBits] |= Word{1} << (index(cell) % kBits); }

  // Ends marking. Returns the number of live words.
  std::size_t plan_move_to(Cell* destination) {
    destination_ = destination;
    live_below_.reserve(bits_.size());
    std::size_t total = 0;
    for (const Word bits : bits_) {
      live_below_.push_back(total);
      total += static_cast<std::size_t>(std::popcount(bits));
    }
    return total;
  }

  // Also right for a boundary, such as a saved heap top, that is not itself live.
  Cell* forward(const Cell* cell) const {
    const std::size_t at = index(cell);
    const Word below = bits_[at / kBits] & ((Word{1} << (at % kBits)) - 1);
    return destination_ + live_below_[at / kBits] + std::popcount(below);
  }
  Cell forward(Cell term) const {
    return term.is_pointer() && covers(term.address()) ? Cell::pointer(term.tag(), forward(term.address()))
                                                       : term;
  }

  template <typename Visit>
  void for_each_live(Visit visit) const {
    for (std::size_t group = 0; group < bits_.size(); ++group) {
      for (Word rest = bits_[group]; rest != 0; rest &= rest - 1) {
        visit(space_[(group * kBits) + static_cast<std::size_t>(std::countr_zero(rest))]);
      }
    }
  }

 private:
  static constexpr std::size_t kBits = 64;

  std::size_t index(const Cell* cell) const { return static_cast<std::size_t>(cell - space_.data()); }

  std::span<Cell> space_;
  std::vector<Word> bits_;
  std::vector<std::size_t> live_below_;
  Cell* destination_ = nullptr;
};

}  // namespace hotpack::gc
