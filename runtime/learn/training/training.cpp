#include "runtime/learn/training/training.hpp"

#include "runtime/learn/dataset/folds.hpp"
#include "runtime/learn/learners/learner.hpp"
#include "runtime/learn/models/model_parts.hpp"
#include "runtime/learn/predict/predict.hpp"
#include "runtime/learn/predict/scorer.hpp"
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
    const Model fitted = fit(data_, 0, findings);
    const Model model = with_target(fitted, portable_target(engine_, fitted));
    if (model.tree() != nullptr) learned_.tree = *model.tree();
    if (model.ensemble() != nullptr) learned_.ensemble = *model.ensemble();
    if (model.rules() != nullptr) learned_.rules = *model.rules();
    learned_.derived_language = prepared_.derived_language;
    learned_.is_optimal = findings.is_optimal;
    // The search has tallied these answers already.
    const UndecidedTally undecided = engine_.undecided;
    Scorer training(data_, data_);
    training.add(findings.training ? *findings.training : predictions_of(model, data_.examples),
                 model.tree());
    engine_.undecided = undecided;
    learned_.training = training.score();
    try {
      if (prepared_.test) learned_.test = score_on_test(model, *prepared_.test);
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
    Progress progress(engine_, seconds_, number == 0 && keeps_partial_, report);
    const Task task{{engine_, prepared_.settings, data, warn_},
                    prepared_.bias,
                    mixed(options_.seed, number),
                    number > 0,
                    progress,
                    on_better,
                    findings};
    Model model = learner_.fit(task);
    if (progress.is_out_of_time())
      warn_(fmt::format("warning: the search stopped at its time limit of {} s, with its best {} so far",
                        seconds_, model.rules() != nullptr ? "rules" : "model"));
    learned_.is_partial |= progress.is_interrupted();
    if (number == 0 && !progress.has_stopped() && model.rules() == nullptr && goals_of_tests(model).empty())
      learned_.advice = task.refiner().advice_on_useless_steps();
    return model;
  }

  Predictions predictions_of(const Model& model, const ExampleList& examples) {
    Predictions predictions;
    Progress(engine_, seconds_).complete([&] { predictions = predict(engine_, model, examples); });
    return predictions;
  }

  Score score_on_test(const Model& model, const Dataset& test) {
    Scorer scorer(test, data_);
    engine_.show_test_facts(true);
    scorer.add(predictions_of(model, test.examples));
    engine_.show_test_facts(false);
    return scorer.score();
  }

  void cross_validate(const Folds& folds) {
    Scorer unseen(data_, data_);
    Dataset seen = data_;
    for (std::size_t number = 0; const Fold& fold : folds.folds) {
      seen.examples = fold.training;
      Findings findings;
      const Model model = fit(seen, ++number, findings);
      unseen.add(predictions_of(model, fold.test), model.tree());
    }
    learned_.cross_validation = unseen.score();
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
  const Task task{prepared.problem(warn), prepared.bias, 0, false, progress, {}, findings};
  if (!progress.allows([&] { features = frequent_queries(task, options); }))
    progress.give_up("all the frequent queries were found");
  engine.undecided.report(warn, false);
  features.derived_language = prepared.derived_language;
  features.schema = data.target.schema.with_all_needed();
  if (data.target.classes != std::vector<Term>(1))
    features.targets =
        transformed(data.examples, [&](ExampleNumber example) { return data.label_of(example); });
  return features;
}

}  // namespace learn

std::vector<SettingInfo> learner_settings() {
  std::vector<learn::Purpose> purposes(learn::kLearners.begin(), learn::kLearners.end());
  purposes.push_back(learn::kFeatures);
  return learn::transformed(learn::all_settings(), [&](const learn::Setting& setting) {
    const auto reads_it = [&](learn::Purpose purpose) { return purpose.reads(setting.groups); };
    return SettingInfo{
        setting.name,     setting.values,
        setting.is_plain, setting.usual,
        setting.meaning,  learn::transformed(learn::filtered(purposes, reads_it), &learn::Purpose::name)};
  });
}

}  // namespace hotpack
