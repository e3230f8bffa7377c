// A learner is a function from a task to a model, and one row of the table at the end.
#pragma once

#include "hotpack/features.hpp"
#include "runtime/learn/evaluate/progress.hpp"
#include "runtime/learn/refine/refiner.hpp"

namespace hotpack::learn {

// What a learner may tell beside its model.
struct Findings {
  // As Learned::is_optimal.
  bool is_optimal = false;
  // For the task's own examples, if it knows them without asking the engine again.
  std::optional<Predictions> training;
  // For the examples that it has held out, if it has gone on to learn from them.
  std::optional<Predictions> validation;
};

// In cross-validation, the data has only the examples that the fold may learn from.
struct Task : Problem {
  // Unless this is a fold, it throws if the bias gives no test.
  Refiner refiner() const {
    Refiner made(*this, bias);
    if (!is_fold) made.require_steps();
    return made;
  }
  // Whether its tests are to come from the search for features.
  bool has_features() const {
    return settings.table_tests && !bias.constraints && settings.max_features != 0U;
  }
  // For a tree or rules: the bias, and if it has features, modes that compare the best of those.
  Bias bias_with_features() const;
  Task with(const Bias& other) const {
    return {*this, other, validation, seed, is_fold, progress, on_better_rules, findings};
  }

  const Bias& bias;
  // As LearnOptions::validation_examples. The data knows their labels, and does not have them.
  ExampleList validation;
  std::uint64_t seed;
  bool is_fold;
  // A learner does its search within progress.allows().
  Progress& progress;
  std::function<void(RuleProgress)> on_better_rules;
  Findings& findings;
};

struct Learner : Purpose {
  Model (*fit)(const Task& task);
  // Whether it has something to show when it is interrupted.
  bool keeps_partial;
};

// Top-down induction of first-order decision trees (Blockeel and De Raedt, 1998).
Model fit_tree(const Task& task);
// Breiman's random forest (2001), with the examples of a tree drawn without replacement.
Model fit_forest(const Task& task);
// Friedman's stochastic gradient boosting (2002), of an error or the cross-entropy.
Model fit_boosted(const Task& task);
// Under Popper's bias the optimal program, and else one rule after another.
Model fit_rules(const Task& given);

// In the order of Method.
inline constexpr std::array<Learner, kMethodNames.size()> kLearners{{
    {{"tree", kForTilde}, fit_tree, false},
    {{"forest", kForForests}, fit_forest, true},
    {{"boost", kForBoosting}, fit_boosted, true},
    {{"rules", kForRules}, fit_rules, true},
}};

// All the frequent queries, level by level, as WARMR finds them (Dehaspe and Toivonen, 1999). It fills in the
// queries, their supports and the examples. Throws Error for options out of range, or too many queries.
Features frequent_queries(const Task& task, const FeatureOptions& options);
inline constexpr Purpose kFeatures{"features", kForFrequent};

}  // namespace hotpack::learn
