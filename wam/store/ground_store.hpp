// Ground compounds and boxed numbers that live outside every heap: table arguments, examples, and the
// solutions of memoised rules. Invariant: each is stored once, so two of them unify exactly when their
// cells are equal. These are the only terms off the heap that a running machine ever sees.
#pragma once

#include "wam/term/hash_table.hpp"
#include "wam/term/term.hpp"

namespace hotpack::wam {

class GroundStore {
 public:
  // A term that `outer` has is not stored again. That must not change while this has any.
  explicit GroundStore(const GroundStore* outer = nullptr) : outer_(outer) {}

  // For a stored term without slots, whose atoms outlive the store.
  Cell intern(Cell term) { return term.is_pointer() ? intern_pointer(term) : term; }
  void clear();

 private:
  // The arguments are already interned, so one level decides.
  struct Shallow {
    std::size_t operator()(Cell term) const;
    bool operator()(Cell left, Cell right) const;
  };

  Cell intern_pointer(Cell term);

  const GroundStore* outer_;
  Arena arena_;
  Arena scratch_;
  HashSet<Cell, Shallow, Shallow> terms_;
};

}  // namespace hotpack::wam
