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
  // Likewise how much it counts, which is 1 on average. Empty if all count alike.
  std::vector<double> weight_of;
  // The goals that the classes or values came from. Whatever they call gives the answer away.
  std::vector<Term> sources;
  // By example number: its rank in an order that only the examples' own values decide. Random draws go by it,
  // so that the order of a table's rows changes no model. Empty unless the tests follow a schema.
  std::vector<std::uint32_t> rank_of;

  bool is_regression() const { return target.classes.empty(); }
  std::uint32_t class_of(ExampleNumber example) const {
    return static_cast<std::uint32_t>(target_of[example]);
  }
  double weight(ExampleNumber example) const { return weight_of.empty() ? 1 : weight_of[example]; }
  std::uint32_t place_of(ExampleNumber example) const {
    return static_cast<std::uint32_t>(std::ranges::lower_bound(examples, example) - examples.begin());
  }
  // The same task, on other examples that it knows.
  Dataset on(ExampleList others) const {
    Dataset made = *this;
    made.examples = std::move(others);
    return made;
  }
  Term label_of(ExampleNumber example) const {
    return is_regression() ? Term::floating(target_of[example]) : target.classes[class_of(example)];
  }
  // The examples by rank, if they have one.
  std::vector<ExampleNumber> ranked() const {
    return rank_of.empty() ? examples : sorted_by(examples, [&](ExampleNumber one) { return rank_of[one]; });
  }
  // Of the first so many by rank.
  std::vector<std::uint32_t> first_places(std::size_t count) const {
    return transformed(first_of(ranked(), count), [&](ExampleNumber one) { return place_of(one); });
  }
  // A leaf with the examples' counts and majority, or their mean and deviation. Ties go to the first class.
  Tree::Node leaf_for(const ExampleList& some) const;
  // These two are of the values of all the examples.
  double mean() const { return leaf_for(examples).prediction.as_double().value_or(0); }
  double median() const;
};

struct WeightedValue {
  double value;
  double weight;
};
// Half of the weight lies on either side of it. It reorders them, and gives 0 if there are none.
double weighted_median(std::span<WeightedValue> values);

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
// Fills in Dataset::weight_of, by the options or the setting sample_weight, and drops the examples that do
// not count. A column of weights gives no test. Throws Error for a weight that is negative or no number.
void weigh_examples(const KnowledgeBase& knowledge, const Settings& settings, const LearnOptions& options,
                    Dataset& data);
// Fills in Dataset::rank_of, for examples that the target's schema describes.
void rank_examples(const KnowledgeBase& knowledge, Dataset& data);
// The example without its class, or else its block.
Term identity_of(const KnowledgeBase& knowledge, const Dataset& data, ExampleNumber example);
// Throws Error for the first example that does not have the form of the head.
void require_form(const KnowledgeBase& knowledge, const Term& head, const ExampleList& examples);

}  // namespace hotpack::learn
