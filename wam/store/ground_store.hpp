// Ground compounds and boxed numbers that live outside every heap: table arguments and examples.
// Invariant: each is stored once, so two of them unify exactly when their cells are equal. These are
// the only terms off the heap that a running machine ever sees.
#pragma once

#include "wam/term/hash_table.hpp"
#include "wam/term/term.hpp"

namespace hotpack::wam {

class GroundStore {
 public:
  // For a stored term without slots, whose atoms outlive the store.
  Cell intern(Cell term) { return term.is_pointer() ? intern_pointer(term) : term; }

 private:
  // The arguments are already interned, so one level decides.
  struct Shallow {
    std::size_t operator()(Cell term) const;
    bool operator()(Cell left, Cell right) const;
  };

  Cell intern_pointer(Cell term);

  Arena arena_;
  Arena scratch_;
  HashSet<Cell, Shallow, Shallow> terms_;
};

}  // namespace hotpack::wam
