// A query of several clauses. While it runs, its predicates replace the database's of the same name
// and arity, for the background's rules too. It is for one machine.
#pragma once

#include <list>
#include <map>

#include "wam/program/precheck.hpp"
#include "wam/store/query_resolver.hpp"

namespace hotpack::wam {

class Program {
 public:
  // The clauses have passed check_program_clause(). See unfold_small_rules() for `unfolds`.
  Program(const Database& database, std::span<const StoredTerm> clauses, bool unfolds);

  // That of the first clause.
  Cell entry() const { return entry_; }
  const Predicate* find(Cell functor) const {
    const auto found = predicates_.find(functor.bits());
    return found != predicates_.end() ? &found->second : nullptr;
  }
  // The filter bits of its predicates.
  Word filter() const { return filter_; }
  std::size_t predicate_count() const { return predicates_.size(); }
  // Whether it hides clauses that native code may have taken for granted.
  bool replaces_static_clauses() const { return replaces_static_clauses_; }

 private:
  Cell entry_;
  Arena unfolded_;
  std::list<Precheck> prechecks_;
  std::map<Word, Predicate> predicates_;
  QueryResolver others_;
  Word filter_ = 0;
  bool replaces_static_clauses_ = false;
};

// Throws ClauseError if a program cannot have this clause.
void check_program_clause(const Database& database, Cell clause);

}  // namespace hotpack::wam
