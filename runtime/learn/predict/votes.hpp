// What the trees of an ensemble say about some examples, given which tests cover them.
#pragma once

#include "runtime/learn/dataset/dataset.hpp"

namespace hotpack::learn {

// For each example in turn, a sum for each output.
struct Votes {
  Votes(std::size_t example_count, std::size_t output_count)
      : examples(example_count), outputs(output_count), sums(examples * outputs) {}

  // The examples are taken in blocks, which threads may fill at the same time.
  static constexpr std::size_t kBlockWords = 32;
  std::size_t blocks() const { return (words_for(examples) + kBlockWords - 1) / kBlockWords; }

  // Adds the leaves that the examples of a block reach. `covered` has a row for each test.
  void add(const Ensemble::Member& tree, std::span<const BitRow> covered, std::size_t block);

  std::span<double> of(std::size_t example) { return std::span(sums).subspan(example * outputs, outputs); }

  std::size_t examples;
  std::size_t outputs;
  std::vector<double> sums;
};

// Turns the logarithms of odds into probabilities.
void apply_softmax(std::span<double> scores);

// Appends the ensemble's for some more examples. `covered` has a row for each test.
void add_predictions(Evaluator& engine, const Ensemble& ensemble, std::span<const BitRow> covered,
                     std::span<const ExampleNumber> examples, Predictions& predictions);

}  // namespace hotpack::learn
