// Whether the data is such that a model's answers on it mean anything.
#pragma once

#include "runtime/learn/data/dataset.hpp"

namespace hotpack::learn {

// A goal for each predicate that the model calls and the data lacks. Throws Error if one is a table of the
// model's schema.
std::vector<Term> missing_goals(const KnowledgeBase& knowledge, const Model& model);

// Throws Error if the data's double quotes were read otherwise than those that the model was learnt from.
void require_same_quotes(const KnowledgeBase& knowledge, const Model& model);

// Throws Error for an example that lacks its moment, and warns of those whose keys are in no table.
void check_examples(KnowledgeBase& knowledge, const Schema& schema, ExampleList examples, const Warn& warn);

}  // namespace hotpack::learn
