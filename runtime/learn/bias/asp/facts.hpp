// The model of some statements: the facts that follow from them.
#pragma once

#include "runtime/learn/bias/asp/statement.hpp"

namespace hotpack::learn::asp {

class Facts {
 public:
  // It has those of `base` too, which must outlive it.
  explicit Facts(TermTable& terms, const Facts* base = nullptr) : terms_(terms), base_(base) {}

  // Returns whether it is new.
  bool add(TermId fact);
  bool has(TermId fact) const { return all_.contains(fact) || (base_ != nullptr && base_->has(fact)); }
  // In the order in which they came.
  std::vector<TermId> of(Predicate predicate) const;

  // Adds what follows, and returns where the first broken constraint is, if any. More facts may yet come for
  // the `unfinished` predicates, and only what holds whatever those are is concluded. Throws InputError.
  std::optional<Place> derive(const Strata& strata, const Predicates& unfinished = {});

 private:
  class Derivation;

  TermTable& terms_;
  const Facts* base_;
  HashSet<TermId> all_;
  HashMap<Predicate, std::vector<TermId>> by_predicate_;
};

// Whether more facts for these predicates can only make the conditions true more often.
bool is_monotone(const TermTable& terms, std::span<const Condition> conditions, const Predicates& predicates);

}  // namespace hotpack::learn::asp
