// Applies a model of any kind to an engine's examples.
#pragma once

#include "runtime/learn/dataset/dataset.hpp"

namespace hotpack::learn {

// The examples may be in any order, and need not have the argument that is predicted. Throws Error if the
// model is not about such examples.
Predictions predict(Evaluator& engine, const Model& model, const std::vector<ExampleNumber>& examples);
// All of them. If there are none, the keys in the facts first become the examples.
ExampleList examples_to_predict(Evaluator& engine, const Target& target);

// The rest tell whether the data is such that a model's answers on it mean anything.

// A goal for each predicate that the model calls and the data lacks. A missing table throws Error instead.
std::vector<Term> missing_goals(const KnowledgeBase& knowledge, const Model& model);

// Throws Error if the data's double quotes were read otherwise than those that the model was learnt from.
void require_same_quotes(const KnowledgeBase& knowledge, const Model& model);

// Throws Error for an example that lacks its moment, and warns of those whose keys are in no table.
void check_examples(Evaluator& engine, const Schema& schema, ExampleList examples, const Warn& warn);

}  // namespace hotpack::learn
