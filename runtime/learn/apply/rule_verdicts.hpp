// Applies rules to examples, as Prolog would try their clauses.
#pragma once

#include "runtime/learn/data/undecided_tally.hpp"

namespace hotpack::learn {

// A query for the examples that a rule covers by itself. Model blocks have no head.
Term plain_query(const RuleSet::Rule& rule, bool has_head);
// The data's own clauses of the target, if its background says that recursive rules may end in them.
std::vector<RuleSet::Rule> base_cases(const KnowledgeBase& knowledge, const Tree::Target& target);
// A query for the examples that one of some recursive rules proves, with the help of them all and of the base
// cases.
Term program_for_rule(std::span<const RuleSet::Rule> rules, std::size_t rule,
                      std::span<const RuleSet::Rule> base = {});

// Gives the set the counts of these examples, and returns its predictions for them. `class_of` is by example
// number.
Predictions take_counts(KnowledgeBase& knowledge, RuleSet& set, const ExampleList& examples,
                        std::span<const std::uint32_t> class_of, UndecidedTally& undecided);

// The examples ascend, and have the form `head`: the target's, or that with less than all its arguments.
Predictions predict_by_rules(KnowledgeBase& knowledge, const RuleSet& set, const std::optional<Term>& head,
                             const ExampleList& examples, UndecidedTally& undecided);

}  // namespace hotpack::learn
