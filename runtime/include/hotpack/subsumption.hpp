// Theta-subsumption. A clause subsumes another if some values for its variables make its head the other's
// head, and each of its goals one of the other's. It then covers all that the other does.
//
// A clause is `Head :- Body`, a fact, or a body alone: `?- Body` or a conjunction. Goals are compared as
// terms, and two clauses never share a variable. None of this needs an engine.
//
// The problem is NP-complete. So all here throw Error for a clause of more than 5,000 goals, or for a search
// of more than 500 million steps, which is a few seconds.
#pragma once

#include "hotpack/tokens.hpp"

namespace hotpack {

HOTPACK_API bool subsumes(const TermSource& general, const TermSource& specific);

// The places of the goals, from 0 and ascending, that can all go. What is left is the shortest clause that
// subsumes this one and is subsumed by it.
HOTPACK_API std::vector<std::size_t> redundant_goals(const TermSource& clause);
// The clause without those.
HOTPACK_API Term reduce_clause(const TermSource& clause);

// Clauses that are tried on another all at once. Those that start alike share the work for that start.
class HOTPACK_API ClausePack {
 public:
  ClausePack();
  ~ClausePack();
  ClausePack(ClausePack&& other) noexcept;
  ClausePack& operator=(ClausePack&& other) noexcept;

  // Returns the clause's place, counted from 0.
  std::size_t add(const TermSource& clause);
  std::size_t size() const;
  // The places of those that subsume the clause, ascending. Threads may ask at the same time.
  std::vector<std::size_t> subsuming(const TermSource& specific) const;

  struct Impl;

 private:
  std::unique_ptr<Impl> impl_;
};

}  // namespace hotpack
