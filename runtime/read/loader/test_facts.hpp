// The facts and rules that have come with test examples. They are in the database, except while a model is
// learnt.
#pragma once

#include <set>
#include <unordered_map>

#include "runtime/read/loader/prover.hpp"

namespace hotpack::runtime {

class TestFacts {
 public:
  // By predicate, outside all model blocks. Only its own example sees a block anyway.
  using ClauseCounts = HashMap<gc::Cell, std::size_t>;

  TestFacts(wam::Database& database, Prover& prover) : database_(database), prover_(prover) {}

  // Returns its Example::test_set.
  std::uint32_t start_set() { return ++sets_; }
  ClauseCounts count_clauses() const;
  // Ascribes to the newest set the clauses that there are more now.
  void note_since(const ClauseCounts& before);
  bool empty() const { return set_of_clause_.empty(); }

  // Takes them out of the database, but for those of the sets that are learnt from.
  void hide(const std::set<std::uint32_t>& learnt_sets);
  void show();

 private:
  std::string key_of(const wam::ClauseSource& clause) const;

  wam::Database& database_;
  Prover& prover_;
  std::uint32_t sets_ = 0;
  // By predicate, and by the clause's key.
  HashMap<gc::Cell, std::unordered_map<std::string, std::uint32_t>> set_of_clause_;
  wam::Arena arena_;
  std::vector<wam::StoredTerm> hidden_;
};

}  // namespace hotpack::runtime
