#include "runtime/learn/training/training.hpp"

#include "runtime/learn/dataset/folds.hpp"
#include "runtime/learn/learners/learner.hpp"
#include "runtime/learn/links/link_learner.hpp"
#include "runtime/learn/models/model_parts.hpp"
#include "runtime/learn/predict/predict.hpp"
#include "runtime/learn/training/preparation.hpp"

namespace hotpack {
namespace learn {
namespace {

class Training {
 public:
  Training(Evaluator& engine, const LearnOptions& options, const Warn& warn)
      : engine_(engine),
        options_(options),
        prepared_(engine, options, learner_, warn),
        warn_([&warn, said = std::set<std::string>()](const std::string& message) mutable {
          if (said.insert(message).second) warn(message);
        }) {}

  Learned run() {
    const Folds folds =
        options_.folds > 0 ? make_folds(engine_, data_, options_.folds, options_.seed) : Folds();
    data_.target.key_sources = key_sources(prepared_.problem(warn_), prepared_.bias);
    Findings findings;
    const Model model = keep(fit(data_, 0, findings));
    learned_.derived_language = prepared_.derived_language;
    learned_.is_optimal = findings.is_optimal;
    // The search has tallied these answers already.
    const UndecidedTally undecided = engine_.undecided;
    if (!findings.training) findings.training = predictions_of(model, data_.examples);
    engine_.undecided = undecided;
    learned_.training = score_of(smoothed(*findings.training, model), data_, data_);
    try {
      if (!findings.validation && !prepared_.validation.empty())
        findings.validation = predictions_of(model, prepared_.validation);
      if (findings.validation)
        learned_.validation = score_of(smoothed(*findings.validation, model), data_, data_);
      if (const std::optional<Dataset>& test = prepared_.test) {
        engine_.show_test_facts(true);
        learned_.test = score_of(predictions_of(model, test->examples), *test, data_);
        engine_.show_test_facts(false);
      }
      if (options_.folds > 0 && !learned_.is_partial) cross_validate(folds);
    } catch (const Cancelled&) {
      if (!keeps_partial_) throw;
      learned_.is_partial = true;
    }
    engine_.undecided.report(warn_, model.rules() == nullptr);
    return std::move(learned_);
  }

 private:
  // Fit 0 is from all the examples, and the others are those of the folds.
  Model fit(const Dataset& data, std::size_t number, Findings& findings) {
    const auto report = [&](double done) {
      if (options_.on_progress)
        options_.on_progress(ratio(static_cast<double>(number) + done, options_.folds + 1));
    };
    const auto on_better = [&](RuleProgress best) {
      if (number == 0 && options_.on_better_rules) options_.on_better_rules(best);
    };
    const Problem problem{engine_, prepared_.settings, data, warn_};
    const std::uint64_t seed = mixed(options_.seed, number);
    Progress progress(engine_, seconds_, number == 0 && keeps_partial_, report);
    const ExampleList validation = number == 0 ? prepared_.validation : ExampleList();
    const Task task{problem, prepared_.bias, validation, seed, number > 0, progress, on_better, findings};
    Model model = learner_.fit(task);
    if (progress.is_out_of_time())
      warn_(fmt::format("warning: the search stopped at its time limit of {} s, with its best {} so far",
                        seconds_, model.rules() != nullptr ? "rules" : "model"));
    learned_.is_partial |= progress.is_interrupted();
    if (number == 0 && !progress.has_stopped() && model.rules() == nullptr && goals_of_tests(model).empty())
      learned_.advice = task.refiner().advice_on_useless_steps();
    return model;
  }

  // Makes it the result, with a target that lets it be applied to other data.
  Model keep(const Model& model) {
    const Target target = portable_target(engine_, model);
    if (const Tree* const tree = model.tree()) learned_.tree.emplace(target, tree->nodes());
    if (const RuleSet* const set = model.rules())
      learned_.rules.emplace(target, set->rules(), set->default_class(), set->uncovered());
    if (const Ensemble* const all = model.ensemble())
      learned_.ensemble =
          Ensemble({all->method(), target, all->training(), all->tests(), all->trees(), all->base()});
    return learned_.model();
  }

  Predictions predictions_of(const Model& model, const ExampleList& examples) {
    Predictions predictions;
    Progress(engine_, seconds_).complete([&] { predictions = predict(engine_, model, examples); });
    return predictions;
  }

  void cross_validate(const Folds& folds) {
    Predictions unseen;
    Dataset seen = data_;
    for (std::size_t number = 0; const Fold& fold : folds.folds) {
      seen.examples = fold.training;
      Findings findings;
      const Model model = fit(seen, ++number, findings);
      const Predictions more = smoothed(predictions_of(model, fold.test), model);
      append(unseen.examples, more.examples);
      append(unseen.values, more.values);
      append(unseen.probabilities, more.probabilities);
    }
    learned_.cross_validation = score_of(unseen, data_, data_);
    learned_.folds = options_.folds;
    learned_.folds_go_forward = folds.go_forward;
  }

  Evaluator& engine_;
  const LearnOptions& options_;
  const Learner& learner_ = kLearners.at(static_cast<std::size_t>(options_.method));
  bool keeps_partial_ = options_.keeps_partial && learner_.keeps_partial;
  Preparation prepared_;
  Dataset& data_ = prepared_.data;
  double seconds_ = prepared_.settings.time_limit.value_or(kInfinite);
  // It says nothing twice, as the folds would.
  Warn warn_;
  Learned learned_;
};

}  // namespace

Learned learn(Evaluator& engine, const LearnOptions& options, const Warn& warn) {
  return Training(engine, options, warn).run();
}

Features find_features(Evaluator& engine, const FeatureOptions& options, const Warn& warn) {
  const Preparation prepared(engine,
                             {.settings = options.settings,
                              .examples = options.examples,
                              .targets = options.targets,
                              .time_limit = options.time_limit},
                             kFeatures, warn);
  const Dataset& data = prepared.data;
  Progress progress(engine, prepared.settings.time_limit.value_or(kInfinite), false, options.on_progress);
  Findings findings;
  Features features;
  const Task task{prepared.problem(warn), prepared.bias, {}, 0, false, progress, {}, findings};
  if (!progress.allows([&] { features = frequent_queries(task, options); }))
    progress.give_up("all the frequent queries were found");
  engine.undecided.report(warn, false);
  features.derived_language = prepared.derived_language;
  features.schema = data.target.schema.with_all_needed();
  // Examples without classes have all been given the class [].
  if (data.target.classes != std::vector<Term>(1))
    features.targets = transformed(data.examples, [&](ExampleNumber one) { return data.label_of(one); });
  return features;
}

}  // namespace learn

std::vector<SettingInfo> learner_settings() {
  std::vector<learn::Purpose> purposes(learn::kLearners.begin(), learn::kLearners.end());
  append(purposes, std::array{learn::kLinks, learn::kFeatures});
  return transformed(learn::all_settings(), [&](const learn::Setting& setting) {
    const auto reads_it = [&](learn::Purpose purpose) { return purpose.reads(setting.groups); };
    SettingInfo info = setting;
    info.methods = transformed(filtered(purposes, reads_it), &learn::Purpose::name);
    return info;
  });
}

}  // namespace hotpack
