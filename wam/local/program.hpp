// A query of several clauses. While it runs, its predicates replace the database's of the same name
// and arity, for the background's rules too.
#pragma once

#include <map>

#include "wam/store/query_resolver.hpp"

namespace hotpack::wam {

class Program {
 public:
  // The clauses have passed check_program_clause().
  Program(const Database& database, std::span<const StoredTerm> clauses);

  // That of the first clause.
  Cell entry() const { return entry_; }
  const Predicate* find(Cell functor) const {
    const auto found = own_.find(functor.bits());
    return found != own_.end() ? &found->second : nullptr;
  }
  // The filter bits of its predicates.
  Word filter() const { return filter_; }

 private:
  Cell entry_;
  std::map<Word, Predicate> own_;
  QueryResolver others_;
  Word filter_ = 0;
};

// Throws ClauseError if a program cannot have this clause.
void check_program_clause(const Database& database, Cell clause);

}  // namespace hotpack::wam
