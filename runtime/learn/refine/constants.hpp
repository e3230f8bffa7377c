// Finds the constants and thresholds of modes, by asking the examples.
#pragma once

#include <unordered_map>

#include "runtime/learn/bias/bias.hpp"

namespace hotpack::learn {

// For a # argument.
struct ConstantLimits {
  // How many examples are asked, and how many values are kept.
  std::size_t examples = 300;
  std::size_t values = 100;
  // A value that may be in this many of all the examples is kept too.
  std::size_t support = SIZE_MAX;
};

// For the modes that may refine one clause, from the examples that it covers.
class Constants {
 public:
  Constants(Evaluator& engine, const ExampleList& examples, ConstantLimits limits)
      : engine_(engine), examples_(examples), limits_(limits) {}

  // The ground instances of the pattern in the first solutions on some of the examples, in the order found.
  std::vector<TermId> generate(const Term& pattern, const Term& query, const Generator& generator) {
    return transformed(collect(pattern, query, generator.examples, generator.per_example), &Value::term);
  }
  // Likewise, for a pattern of the # arguments. Of too many numbers it keeps an even spread, and of too many
  // other values those that most examples have.
  std::vector<TermId> find(const Term& pattern, const Term& query);

 private:
  struct Value {
    TermId term;
    // Of the examples that were asked.
    double share;
  };
  std::vector<Value> collect(const Term& pattern, const Term& query, std::size_t examples,
                             std::size_t per_example);

  Evaluator& engine_;
  const ExampleList& examples_;
  ConstantLimits limits_;
  // By all that was asked.
  std::unordered_map<Term, std::vector<Value>> known_;
};

// An example that has several values counts for a share of one at each.
struct Observation {
  double value;
  ExampleNumber example;
  double weight;
};

// The values that some examples give a variable. Most are not kept, so they stay out of the engine's table.
struct ValueSample {
  ValueSample(Evaluator& engine, const Evaluator::Sampling& request)
      : examples(request.examples), values(engine.sample(request, table).values) {}

  // Of each example in turn, those that are finite numbers.
  std::vector<std::vector<Observation>> numbers() const {
    std::vector<std::vector<Observation>> all(values.size());
    for (std::size_t at = 0; at < all.size(); ++at) {
      for (const TermId value : values[at]) {
        if (const double number = table.term(value).as_double().value_or(NAN); std::isfinite(number))
          all[at].push_back({number, examples[at], 1});
      }
    }
    return all;
  }

  TermTable table;
  std::span<const ExampleNumber> examples;
  std::vector<TermIds> values;
};

// Ascending thresholds. Each in turn gains most within the intervals so far (Fayyad and Irani, 1993).
// Or else they part the values into `count` + 1 shares, as equal as ties allow.
std::vector<double> discretize(const Dataset& data, Discretization way, std::vector<Observation> observations,
                               std::size_t count);

// Gives the modes that follow a schema their constants, and puts thresholds in place of the generators' calls
// of threshold/3 and discretized/3. They come from the problem's examples alone, and from the rows that those
// can see, so a fold learns nothing from its test set. Throws InputError for a call that has no declaration.
Bias with_constants(const Problem& problem, Bias bias);

}  // namespace hotpack::learn
