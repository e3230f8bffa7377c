// Terms of a file that stand for other clauses: by the user's term_expansion/2 and goal_expansion/2, as
// grammar rules, or as rules with =>. library/expansion.pl does the work. They throw ClauseError.
#pragma once

#include "runtime/read/loader/prover.hpp"

namespace hotpack::runtime {

class Expansions {
 public:
  Expansions(wam::Database& database, Prover& prover) : database_(database), prover_(prover) {}

  // To be called when the user may have defined an expansion.
  void look_for_hooks();
  // Proving a goal for each of a million facts would be slow, and few expansions can match them.
  bool may_expand(gc::Cell term) const { return has_hooks_ && may_match_hook(term); }
  // Empty if the term stays as it is.
  std::optional<std::vector<wam::StoredTerm>> expand(wam::StoredTerm term, wam::Arena& arena);

  // A program that has its own use for the operator means facts.
  bool is_matching_rule(gc::Cell term) const {
    return term.has_functor(kMatchingRule) && means_matching_rules();
  }
  // The last clause of a predicate with such rules, since a call that none matches is an error.
  wam::StoredTerm clause_for_no_match(gc::Cell functor, wam::Arena& arena) const;

  // Proves name(input, Result) and returns the result.
  wam::StoredTerm ask(std::string_view name, wam::StoredTerm input, wam::Arena& arena);

 private:
  static constexpr gc::Cell kMatchingRule = gc::Cell::functor(wam::atoms::kMatchNeck, 2);

  bool is_defined(gc::Cell hook) const {
    return database_.find_defined_by_user(hook) != nullptr || prover_.has_changed(hook);
  }
  bool may_match_hook(gc::Cell term) const;
  bool means_matching_rules() const;

  wam::Database& database_;
  Prover& prover_;
  bool has_hooks_ = false;
  gc::Cell for_terms_ = gc::Cell::functor(database_.atoms().intern("term_expansion"), 2);
  gc::Cell for_goals_ = gc::Cell::functor(database_.atoms().intern("goal_expansion"), 2);
  gc::Cell for_functions_ = gc::Cell::functor(database_.atoms().intern("$function"), 1);
};

}  // namespace hotpack::runtime
