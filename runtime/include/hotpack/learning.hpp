// What Engine::learn and Engine::predict take and give.
#pragma once

#include "hotpack/batch.hpp"
#include "hotpack/model.hpp"
#include "hotpack/options.hpp"

namespace hotpack {

// Of the best rules so far: their literals, heads included, and the training examples that they get wrong.
struct RuleProgress {
  std::size_t size = 0;
  std::size_t errors = 0;
};

struct LearnOptions {
  // ACE's settings and Aleph's modes, as Prolog text. They count as if they followed those of the data.
  std::string settings = {};
  // To learn from; all, if none are named.
  std::optional<std::vector<ExampleNumber>> examples = {};
  // A class or a number for each of those, in place of what the data says.
  std::optional<std::vector<Term>> targets = {};
  // 0 is no cross-validation. The seed decides which examples go together, and what an ensemble draws.
  std::size_t folds = 0;
  std::uint32_t seed = 1;

  // Sees each batch of candidates before it runs.
  std::function<void(const Batch&)> on_batch = {};
  ProgressHandler on_progress = {};

  Method method = Method::Tree;
  // To score the model on. They take no part in learning, and nor do the facts that were loaded with them, or
  // another example with the same keys. If no examples are named at all, Aleph's test_pos and test_neg count.
  std::vector<ExampleNumber> test_examples = {};
  // If so, Engine::cancel makes an ensemble or a search for rules finish with what it has. Cancelled comes
  // only if there is no tree yet, or the search has not begun.
  bool keeps_partial = false;

  // As the settings noisy(true), which is for rules, and time_limit(Seconds). 0 leaves the limit as it is.
  bool noisy = false;
  double time_limit = 0;
  // On the caller's thread, whenever the rules for all the examples have become better.
  std::function<void(RuleProgress)> on_better_rules = {};
};

// How well predictions agree with what is known.
struct Score {
  std::size_t examples = 0;

  // Of classes. `majority` is what always predicting the commonest class would get right.
  std::size_t correct = 0;
  std::size_t majority = 0;
  // By actual class, then by predicted class.
  std::vector<std::vector<std::size_t>> confusion = {};
  // For two classes that both occur.
  std::optional<double> area_under_roc = {};

  // Of numbers: the root of the mean squared error, and the same for always predicting the mean.
  double error = 0;
  double error_of_mean = 0;
};

struct HOTPACK_API Learned {
  // With an ensemble or rules, it is the one leaf that the training examples start from.
  Tree tree;
  Score training;
  // Each example as predicted by the model that did not see it.
  std::optional<Score> cross_validation = {};
  std::size_t folds = 0;
  // As ACE's settings. Empty unless the data had no language.
  std::string derived_language = {};
  std::optional<Ensemble> ensemble = {};
  std::optional<Score> test = {};
  // Whether it was cancelled, under LearnOptions::keeps_partial. There is then no cross-validation.
  bool is_partial = false;
  // Empty unless the language gave only tests that tell no examples apart: then what to do about it.
  std::string advice = {};
  std::optional<RuleSet> rules = {};
  // Whether the search has proved that the language has no better rules.
  bool is_optimal = false;
  // Whether each fold was predicted from the examples before it in time, so that the earliest were not
  // predicted.
  bool folds_go_forward = false;

  Model model() const { return rules ? Model(*rules) : ensemble ? Model(*ensemble) : Model(tree); }
  // The model with its scores.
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

// Of a model of any kind.
struct Predictions {
  std::vector<ExampleNumber> examples;
  // A class or a number for each.
  std::vector<Term> values;
  // For each example in turn, the probability of each of the model's classes.
  std::vector<double> probabilities;
};

}  // namespace hotpack
