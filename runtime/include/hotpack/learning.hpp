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

  // These are held out, and scored. Boosting stops by them, and then learns from them too. If there are
  // `targets` or `weights`, these must be among the examples that have them.
  std::vector<ExampleNumber> validation_examples = {};
  // How much each of the examples counts, in their order. One of weight 0 is left out. Not for rules.
  std::optional<std::vector<double>> weights = {};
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
  // The mean absolute error, and the same for always predicting the median.
  double absolute_error = 0;
  double absolute_error_of_median = 0;
};

struct HOTPACK_API Learned {
  // Just one of these three is there, and model() gives that.
  std::optional<Tree> tree = {};
  std::optional<Ensemble> ensemble = {};
  std::optional<RuleSet> rules = {};
  Score training = {};
  // Each example as predicted by the model that did not see it.
  std::optional<Score> cross_validation = {};
  std::size_t folds = 0;
  // As ACE's settings. Empty unless the data had no language.
  std::string derived_language = {};
  std::optional<Score> test = {};
  // Whether it was cancelled, under LearnOptions::keeps_partial. There is then no cross-validation.
  bool is_partial = false;
  // Empty unless the language gave only tests that tell no examples apart: then what to do about it.
  std::string advice = {};
  // Whether the search has proved that the language has no better rules.
  bool is_optimal = false;
  // Whether each fold was predicted from the examples before it in time, so that the earliest were not
  // predicted.
  bool folds_go_forward = false;
  // By a model that had not learnt from them: of the validation examples, or of those that boosting has held
  // out itself.
  std::optional<Score> validation = {};

  Model model() const;
  // The model with its scores.
  std::string text() const;
  std::string json() const;
};

struct Prediction {
  ExampleNumber example;
  // A class, or a number.
  Term value;
  // The leaf's place in Tree::nodes(); 0 unless the model is one tree.
  std::size_t leaf;
};

// They can be read as columns, or as a range with a Prediction for each example.
struct Predictions {
  class Iterator {
   public:
    using value_type = Prediction;           // NOLINT(readability-identifier-naming)
    using difference_type = std::ptrdiff_t;  // NOLINT(readability-identifier-naming)

    explicit Iterator(const Predictions* all = nullptr, std::size_t at = 0) : all_(all), at_(at) {}
    // It is const so that `auto&` binds to it.
    const Prediction operator*() const { return (*all_)[at_]; }
    Iterator& operator++() { return *this = Iterator(all_, at_ + 1); }
    Iterator operator++(int) { return Iterator(all_, at_++); }
    bool operator==(const Iterator&) const = default;

   private:
    const Predictions* all_;
    std::size_t at_;
  };

  std::size_t size() const { return examples.size(); }
  bool empty() const { return examples.empty(); }
  Prediction operator[](std::size_t place) const { return at(place); }
  Prediction at(std::size_t place) const {
    return {examples.at(place), values.at(place), leaves.empty() ? 0 : leaves.at(place)};
  }
  Prediction front() const { return at(0); }
  Prediction back() const { return at(size() - 1); }
  Iterator begin() const { return Iterator(this); }
  Iterator end() const { return Iterator(this, size()); }
  operator std::vector<Prediction>() const { return {begin(), end()}; }

  std::vector<ExampleNumber> examples = {};
  // A class or a number for each.
  std::vector<Term> values = {};
  // For each example in turn, the probability of each of the model's classes.
  std::vector<double> probabilities = {};
  // Empty unless the model is one tree.
  std::vector<std::size_t> leaves = {};
};

// A setting such as minimal_cases(4), as the manual describes it.
struct SettingInfo {
  std::string_view name;
  // What it may be, in words.
  std::string values;
  // Whether that is a number or a word.
  bool is_plain;
  // As Prolog text. Empty if it depends on the method or the data; the meaning then says how.
  std::string_view usual;
  std::string_view meaning;
  // Those that read it, and "features" for frequent queries.
  std::vector<std::string_view> methods;
};
HOTPACK_API std::vector<SettingInfo> learner_settings();

}  // namespace hotpack
