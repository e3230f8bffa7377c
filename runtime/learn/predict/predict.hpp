// Applies a model of any kind to an engine's examples, and scores it.
#pragma once

#include "runtime/learn/dataset/dataset.hpp"

namespace hotpack::learn {

// The examples may be in any order, and need not have the argument that is predicted. Throws Error if the
// model is not about such examples.
Predictions predict(Evaluator& engine, const Model& model, const std::vector<ExampleNumber>& examples);
// Of Model::features().
Values feature_values(Evaluator& engine, const Model& model, const std::vector<ExampleNumber>& examples);
// All of them. If there are none, the keys in the facts first become the examples.
ExampleList examples_to_predict(Evaluator& engine, const Target& target);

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

// `known` has what is true of the examples, and `training` is what the models were learnt from.
Score score_of(const Predictions& predictions, const Dataset& known, const Dataset& training);
// If a tree has made them, their probabilities become such that they can be ranked with those of other trees.
Predictions smoothed(Predictions predictions, const Model& model);
// The chance that a positive is ranked above a negative, with ties as half. Empty unless there are both.
std::optional<double> area_under_roc(std::vector<std::pair<double, bool>> ranking);

// The rest tell whether the data is such that a model's answers on it mean anything.

// A goal for each predicate that the model calls and the data lacks. A missing table throws Error instead.
std::vector<Term> missing_goals(const KnowledgeBase& knowledge, const Model& model);

// Throws Error if the data's double quotes were read otherwise than those that the model was learnt from.
void require_same_quotes(const KnowledgeBase& knowledge, const Model& model);

// Throws Error for an example that lacks its moment, and warns of those whose keys are in no table.
void check_examples(Evaluator& engine, const Schema& schema, ExampleList examples, const Warn& warn);

}  // namespace hotpack::learn
