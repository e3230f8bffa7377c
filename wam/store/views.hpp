// Rules that are only a disjunction of facts, such as `sbond(A, B) :- bond(A, B) ; bond(B, A)`, as tables.
// A view has the rule's solutions in the rule's order, so a scan of it stands for a call in any mode.
#pragma once

#include "wam/store/predicate.hpp"

namespace hotpack::wam {

class Database;

// Safe to share between threads.
class Views {
 public:
  // Made when first asked for. Null if the predicate is not of that form.
  const Table* find(const Database& database, const Predicate& predicate);
  void clear() { views_.clear(); }

 private:
  std::mutex mutex_;
  HashMap<const Predicate*, std::unique_ptr<Table>> views_;
};

}  // namespace hotpack::wam
