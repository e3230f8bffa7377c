// Applies rules to examples, as Prolog would try their clauses.
#pragma once

#include "runtime/learn/dataset/dataset.hpp"

namespace hotpack::learn {

using Rules = std::vector<RuleSet::Rule>;

// The data's own clauses of the target, if its background says that recursive rules may end in them.
Rules base_cases(const KnowledgeBase& knowledge, const Target& target);
// A query for the examples that the rules which are `tried` prove. Their recursive calls go to the others.
Term recursive_query(const Rules& tried, const Rules& base, const Rules& rules);

// The examples ascend, and have the form `head`: the target's, or that with less than all its arguments.
Predictions predict_by_rules(Evaluator& engine, const RuleSet& set, const std::optional<Term>& head,
                             const ExampleList& examples);
// Likewise for the examples that the set was learnt from, whose counts it is given.
Predictions take_counts(const Problem& problem, RuleSet& set);

}  // namespace hotpack::learn
