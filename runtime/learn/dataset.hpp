// The examples to learn from, with what is to be predicted for each.
#pragma once

#include "runtime/learn/settings.hpp"

namespace hotpack::learn {

// Ascending.
using Examples = std::vector<ExampleNumber>;

// An unknown type is a variable, and goes with any other.
struct TypedVariable {
  Term variable;
  Term type;
};

struct Dataset {
  Tree::Target target;
  // The variables of the target's head.
  std::vector<TypedVariable> keys;
  Examples examples;
  // By example number: the place of its class, or else its value.
  std::vector<std::uint32_t> class_of;
  std::vector<double> value_of;
  // The goals that the classes or values came from. Whatever they call gives the answer away.
  std::vector<Term> sources;

  bool is_regression() const { return target.classes.empty(); }
};

// Throws Error if there are no examples, or one has no class.
Dataset make_dataset(Engine& engine, const Settings& settings, const LearnOptions& options);

// At most `count` of them, spread evenly.
Examples sample_of(const Examples& examples, std::size_t count);

}  // namespace hotpack::learn
