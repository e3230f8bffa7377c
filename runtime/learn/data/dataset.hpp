// The examples to learn from, with what is to be predicted for each.
#pragma once

#include "runtime/learn/data/settings.hpp"

namespace hotpack::learn {

// An unknown type is a variable, and goes with any other.
struct TypedVariable {
  Term variable;
  Term type;
};

struct Dataset {
  Tree::Target target;
  // The variables of the target's head.
  std::vector<TypedVariable> keys;
  // The places of those that Aleph's modeh makes constants. Tests may ask for their values.
  std::vector<std::size_t> constant_keys;
  ExampleList examples;
  // By example number: the place of its class, or else its value.
  std::vector<std::uint32_t> class_of;
  std::vector<double> value_of;
  // The goals that the classes or values came from. Whatever they call gives the answer away.
  std::vector<Term> sources;
  // By example number: where it stands in an order that only the examples' own values decide. Whatever is
  // drawn goes by that, so that the order of a table's rows changes no model. Empty unless the tests follow a
  // schema.
  std::vector<std::uint32_t> rank_of;

  bool is_regression() const { return target.classes.empty(); }
};

// Throws Error if there are no examples, or one has no class.
Dataset make_dataset(KnowledgeBase& knowledge, const Settings& settings, const LearnOptions& options);

// Fills in Dataset::rank_of, for examples that the target's schema describes.
void rank_examples(const KnowledgeBase& knowledge, Dataset& data);
// By rank, if they have one.
std::vector<ExampleNumber> ranked(const Dataset& data, ExampleList examples);

ExampleList united(const ExampleList& some, const ExampleList& others);
ExampleList without(const ExampleList& some, const ExampleList& others);

// At most `count` of them, spread evenly.
ExampleList sample_of(const ExampleList& examples, std::size_t count);

}  // namespace hotpack::learn
