#include "runtime/learn/methods/learner.hpp"

#include <algorithm>
#include <set>

#include "runtime/learn/apply/folds.hpp"
#include "runtime/learn/apply/predictor.hpp"
#include "runtime/learn/apply/validation.hpp"
#include "runtime/learn/data/impurity.hpp"
#include "runtime/learn/ensembles/ensemble_learner.hpp"
#include "runtime/learn/features/frequent_queries.hpp"
#include "runtime/learn/language/key_sources.hpp"
#include "runtime/learn/methods/portable_model.hpp"
#include "runtime/learn/methods/rule_learner.hpp"
#include "runtime/learn/models/depth_limit.hpp"
#include "runtime/learn/models/model_tests.hpp"
#include "runtime/learn/search/barren_language.hpp"
#include "runtime/learn/terms/mixing.hpp"
#include "runtime/learn/trees/grower.hpp"

namespace hotpack::learn {
namespace {

class Learner {
 public:
  Learner(KnowledgeBase& knowledge, const LearnOptions& options, const Warn& warn)
      : knowledge_(knowledge),
        options_(options),
        task_(prepare_task(knowledge, options, Purpose(options.method), warn)),
        data_(task_.data),
        warn_([&warn, said = std::set<std::string>()](const std::string& message) mutable {
          if (said.insert(message).second) warn(message);
        }) {}

  Learned learn() {
    const Folds folds =
        options_.folds > 0 ? make_folds(knowledge_, data_, options_.folds, options_.seed) : Folds();
    task_.data.target.key_sources = key_sources(knowledge_, data_, task_.language);
    Learned learned = learn_from_all();
    try {
      if (task_.test) learned.test = score_on_test(learned.model(), *task_.test);
      if (options_.folds > 0 && !learned.is_partial) learned.cross_validation = cross_validate(folds.folds);
    } catch (const Cancelled&) {
      if (!options_.keeps_partial || options_.method == Method::Tree) throw;
      learned.is_partial = true;
    }
    learned.folds = learned.cross_validation ? options_.folds : 0;
    learned.folds_go_forward = learned.cross_validation && folds.go_forward;
    undecided_.report(warn_, consequence_for(options_.method));
    return learned;
  }

 private:
  double seconds() const { return task_.settings.rules.time_limit; }

  // Fit 0 is from all the examples, and the others are those of the folds.
  ProgressHandler progress_of(std::size_t fit) const {
    return [this, fit](double done) {
      if (options_.on_progress)
        options_.on_progress((static_cast<double>(fit) + done) / static_cast<double>(options_.folds + 1));
    };
  }

  // Null if the time runs out.
  std::unique_ptr<Refiner> refiner_for(const ExampleList& examples, std::size_t fit, TimeLimit& limit) {
    std::unique_ptr<Refiner> refiner;
    const bool is_ready = limit.allows([&] {
      refiner = std::make_unique<Refiner>(knowledge_, task_.settings, data_, task_.language, examples);
      if (fit == 0) require_candidates(*refiner, examples);
    });
    return is_ready ? std::move(refiner) : nullptr;
  }

  void explain_end(Refiner* refiner, const TimeLimit& limit, bool lacks_advice) {
    if (limit.has_struck()) {
      warn_(fmt::format("warning: the search stopped at its time limit of {} s, with the model that it had",
                        seconds()));
    } else if (lacks_advice) {
      advice_ = advice_on_useless_candidates(knowledge_, *refiner, data_.examples);
    }
  }

  Tree tree_from(const ExampleList& examples, std::size_t fit) {
    TimeLimit limit(knowledge_, seconds());
    const std::unique_ptr<Refiner> refiner = refiner_for(examples, fit, limit);
    Tree tree = refiner ? grow_tree(knowledge_, task_.settings, data_, *refiner, examples, limit,
                                    progress_of(fit), undecided_)
                        : Tree(data_.target, {leaf_for(data_, examples)});
    explain_end(refiner.get(), limit, fit == 0 && tree.test_count() == 0);
    return tree;
  }

  LearnedEnsemble ensemble_from(const ExampleList& examples, std::size_t fit) {
    TimeLimit limit(knowledge_, seconds());
    const std::unique_ptr<Refiner> refiner = refiner_for(examples, fit, limit);
    if (!refiner) limit.refuse("any test was found");
    LearnedEnsemble made = learn_ensemble(knowledge_, task_.settings, data_, *refiner, examples,
                                          {options_.method, mixed(options_.seed, fit),
                                           fit == 0 && options_.keeps_partial, progress_of(fit), limit},
                                          undecided_);
    explain_end(refiner.get(), limit, fit == 0 && made.ensemble.tests().empty() && !made.is_partial);
    return made;
  }

  LearnedRules rules_from(const ExampleList& examples, std::size_t fit) {
    return learn_rules(knowledge_, task_, examples,
                       {mixed(options_.seed, fit), fit == 0 && options_.keeps_partial, progress_of(fit),
                        fit == 0 ? options_.on_better_rules : nullptr},
                       undecided_, warn_);
  }

  Learned learn_from_all() {
    Learned learned{.tree = {data_.target, {leaf_for(data_, data_.examples)}},
                    .training = {},
                    .derived_language = task_.derived_language};
    options_.method == Method::Rules ? add_rules(learned) : add_trees(learned);
    const Model model = portable_model(knowledge_, task_.settings, learned.model());
    if (model.tree() != nullptr) learned.tree = *model.tree();
    if (model.ensemble() != nullptr) learned.ensemble = *model.ensemble();
    if (model.rules() != nullptr) learned.rules = *model.rules();
    return learned;
  }

  void add_rules(Learned& learned) {
    LearnedRules made = rules_from(data_.examples, 0);
    learned.rules = std::move(made.rules);
    learned.is_optimal = made.is_optimal;
    learned.is_partial = made.is_partial;
    learned.training = std::move(made.training);
  }

  void add_trees(Learned& learned) {
    const ExampleList& examples = data_.examples;
    Scorer training(data_, data_);
    if (options_.method == Method::Tree) {
      learned.tree = tree_from(examples, 0);
      UndecidedTally counted_while_growing;
      training.add(learned.tree, examples, leaves_of(learned.tree, examples, counted_while_growing));
    } else {
      const LearnedEnsemble made = ensemble_from(examples, 0);
      learned.ensemble = made.ensemble;
      learned.is_partial = made.is_partial;
      training.add(predictions_from(made.ensemble, examples, made.training_sums));
    }
    learned.training = training.score();
    learned.advice = advice_;
  }

  std::vector<std::size_t> leaves_of(const Tree& tree, const ExampleList& examples,
                                     UndecidedTally& undecided) {
    std::vector<std::size_t> leaves;
    score_in_time(knowledge_, seconds(),
                  [&] { leaves = find_leaves(knowledge_, tree, examples, undecided); });
    return leaves;
  }

  Predictions predictions_of(const Model& model, const ExampleList& examples) {
    Predictions predictions;
    score_in_time(knowledge_, seconds(),
                  [&] { predictions = predict(knowledge_, model, examples, undecided_); });
    return predictions;
  }

  Score score_on_test(const Model& model, const Dataset& test) {
    Scorer scorer(test, data_);
    knowledge_.show_test_facts(true);
    scorer.add(predictions_of(model, test.examples));
    knowledge_.show_test_facts(false);
    return scorer.score();
  }

  Score cross_validate(std::span<const Fold> folds) {
    Scorer unseen(data_, data_);
    std::size_t fit = 0;
    for (const auto& [others, fold] : folds) {
      ++fit;
      if (options_.method == Method::Rules) {
        unseen.add(predictions_of(Model(rules_from(others, fit).rules), fold));
      } else if (options_.method == Method::Tree) {
        const Tree tree = tree_from(others, fit);
        unseen.add(tree, fold, leaves_of(tree, fold, undecided_));
      } else {
        unseen.add(predictions_of(Model(ensemble_from(others, fit).ensemble), fold));
      }
    }
    return unseen.score();
  }

  KnowledgeBase& knowledge_;
  const LearnOptions& options_;
  Task task_;
  const Dataset& data_;
  // It says nothing twice, as the folds would.
  Warn warn_;
  UndecidedTally undecided_;
  std::string advice_;
};

}  // namespace

Learned learn(KnowledgeBase& knowledge, const LearnOptions& options, const Warn& warn) {
  return Learner(knowledge, options, warn).learn();
}

Features find_features(KnowledgeBase& knowledge, const FeatureOptions& options, const Warn& warn) {
  const Task task = prepare_task(knowledge,
                                 {.settings = options.settings,
                                  .examples = options.examples,
                                  .targets = options.targets,
                                  .time_limit = options.time_limit},
                                 Purpose::Features, warn);
  const Dataset& data = task.data;
  UndecidedTally undecided;
  Features features;
  TimeLimit limit(knowledge, task.settings.rules.time_limit);
  const bool is_whole = limit.allows([&] {
    Refiner refiner(knowledge, task.settings, data, task.language, data.examples);
    require_candidates(refiner, data.examples);
    features = frequent_queries(knowledge, task.settings, data, refiner, options, undecided);
  });
  if (!is_whole) limit.refuse("all the frequent queries were found");
  undecided.report(warn, "counted as not covered");
  features.derived_language = task.derived_language;
  features.schema = data.target.schema.with_all_needed();
  for (Term& query : task.settings.table_tests ? std::span(features.queries) : std::span<Term>())
    query = Term::clause(query[0], tree::tidied(query[0], query[1].conjuncts()));
  for (Term& query : features.queries) query = tree::with_bounds(query, data.target.depth_limit);
  if (data.target.classes == std::vector<Term>(1)) return features;
  for (const ExampleNumber example : data.examples)
    features.targets.push_back(data.is_regression() ? Term::floating(data.value_of[example])
                                                    : data.target.classes[data.class_of[example]]);
  return features;
}

}  // namespace hotpack::learn
