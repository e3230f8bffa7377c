// What Engine::learn and Engine::predict take and give.
#pragma once

#include "hotpack/batch.hpp"
#include "hotpack/options.hpp"
#include "hotpack/tree.hpp"

namespace hotpack {

struct LearnOptions {
  // ACE's settings and Aleph's modes, as Prolog text. They count as if they followed those of the data.
  std::string settings = {};
  // To learn from; all, if none are named.
  std::optional<std::vector<ExampleNumber>> examples = {};
  // A class or a number for each of those, in place of what the data says.
  std::optional<std::vector<Term>> targets = {};
  // 0 is no cross-validation. The seed decides which examples go together.
  std::size_t folds = 0;
  std::uint32_t seed = 1;

  // Sees each batch of candidates before it runs.
  std::function<void(const Batch&)> on_batch = {};
  ProgressHandler on_progress = {};
};

// How well predictions agree with what is known.
struct Score {
  std::size_t examples = 0;

  // Of a classification tree. `majority` is what always predicting the commonest class would get right.
  std::size_t correct = 0;
  std::size_t majority = 0;
  // By actual class, then by predicted class.
  std::vector<std::vector<std::size_t>> confusion = {};
  // For two classes that both occur.
  std::optional<double> area_under_roc = {};

  // Of a regression tree: the root of the mean squared error, and the same for always predicting the mean.
  double error = 0;
  double error_of_mean = 0;
};

struct HOTPACK_API Learned {
  Tree tree;
  Score training;
  // Each example as predicted by the tree that did not see it.
  std::optional<Score> cross_validation = {};
  std::size_t folds = 0;
  // As ACE's settings. Empty unless the data had no language.
  std::string derived_language = {};

  // The tree with its scores.
  std::string text() const;
  std::string json() const;
};

struct Prediction {
  ExampleNumber example;
  // A class, or a number.
  Term value;
  // The leaf's place in Tree::nodes().
  std::size_t leaf;
};

}  // namespace hotpack
