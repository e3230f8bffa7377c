// The rules that were learnt, as text.
#pragma once

#include "tests/support/engines.hpp"

namespace hotpack::tests {

inline RuleSet rules_in(const Learned& learned) {
  if (!learned.rules) throw Error("these are not rules");
  return *learned.rules;
}

inline Lines clauses_in(const Learned& learned) {
  const RuleSet set = rules_in(learned);
  Lines clauses;
  while (clauses.size() < set.rules().size()) clauses.push_back(set.clause(clauses.size()).text());
  return clauses;
}

}  // namespace hotpack::tests
