// What the rules of the background call.
#pragma once

#include "runtime/learn/evaluate/knowledge_base.hpp"

namespace hotpack::learn {

class CallGraph {
 public:
  using Predicate = std::pair<std::string, std::size_t>;
  using Predicates = std::set<Predicate>;

  explicit CallGraph(const KnowledgeBase& knowledge);

  // Null unless the data has clauses for it.
  const PredicateSummary* summary_of(const Predicate& predicate) const;
  // Those of the goals, and all that they may come to call.
  Predicates reachable_from(std::span<const Term> goals);
  bool goes_deeper(const Term& goal, std::size_t depth);
  // Whether binding more of its arguments can never turn a failure into a success, as with \= or a cut it
  // can. In doubt, it is not.
  bool is_pure(const Term& goal) const;

 private:
  Predicates callees_of(const Predicates& callers);

  const KnowledgeBase& knowledge_;
  std::map<Predicate, PredicateSummary> defined_;
  std::map<Predicate, Predicates> callees_;
};

}  // namespace hotpack::learn
