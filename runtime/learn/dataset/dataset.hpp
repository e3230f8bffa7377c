// The examples to learn from, with what is to be predicted for each.
#pragma once

#include <unordered_map>
#include <unordered_set>

#include "runtime/learn/settings/settings.hpp"

namespace hotpack::learn {

// An unknown type is a variable, and goes with any other.
struct TypedVariable {
  Term variable;
  Term type;
};

struct Dataset {
  Target target;
  // The variables of the target's head.
  std::vector<TypedVariable> keys;
  // The places of those that Aleph's modeh makes constants. Tests may ask for their values.
  std::vector<std::size_t> constant_keys;
  ExampleList examples;
  // By example number: its value, or the place of its class.
  std::vector<double> target_of;
  // The goals that the classes or values came from. Whatever they call gives the answer away.
  std::vector<Term> sources;
  // By example number: its rank in an order that only the examples' own values decide. Random draws go by it,
  // so that the order of a table's rows changes no model. Empty unless the tests follow a schema.
  std::vector<std::uint32_t> rank_of;

  bool is_regression() const { return target.classes.empty(); }
  std::uint32_t class_of(ExampleNumber example) const {
    return static_cast<std::uint32_t>(target_of[example]);
  }
  Term label_of(ExampleNumber example) const {
    return is_regression() ? Term::floating(target_of[example]) : target.classes[class_of(example)];
  }
  // The examples by rank, if they have one.
  std::vector<ExampleNumber> ranked() const {
    return rank_of.empty() ? examples : sorted_by(examples, [&](ExampleNumber one) { return rank_of[one]; });
  }
  // A leaf with the examples' counts and majority, or their mean and deviation. Ties go to the first class.
  Tree::Node leaf_for(const ExampleList& some) const;
  // Of the values of all the examples. 0 for classes.
  double mean() const { return is_regression() ? leaf_for(examples).prediction.as_double().value_or(0) : 0; }
};

// What a bias is read for, and all that reading one may ask.
struct Problem {
  Evaluator& engine;
  const Settings& settings;
  const Dataset& data;
  const Warn& warn;
  TermTable& terms = engine.terms;
};

// Throws Error if there are no examples, or one has no class.
Dataset make_dataset(Evaluator& engine, const Settings& settings, const LearnOptions& options);
// Fills in Dataset::rank_of, for examples that the target's schema describes.
void rank_examples(const KnowledgeBase& knowledge, Dataset& data);
// The example without its class, or else its block.
Term identity_of(const KnowledgeBase& knowledge, const Dataset& data, ExampleNumber example);
// Throws Error for the first example that does not have the form of the head.
void require_form(const KnowledgeBase& knowledge, const Term& head, const ExampleList& examples);

}  // namespace hotpack::learn
