#include "runtime/python/core/learning.hpp"

#include <pybind11/stl.h>

#include <unordered_map>

namespace hotpack::python {
namespace {

std::optional<std::vector<Term>> targets_of(py::handle targets) {
  return targets.is_none() ? std::nullopt : to_term(targets).as_list();
}

py::bytes bytes_of(std::span<const double> values) {
  return {reinterpret_cast<const char*>(values.data()), values.size_bytes()};
}

py::list importances_of(const Model& model) {
  py::list tests;
  const Ensemble* const ensemble = model.ensemble();
  if (ensemble == nullptr) return tests;
  for (const std::size_t place : ensemble->most_important(SIZE_MAX)) {
    const Ensemble::Test& test = ensemble->tests()[place];
    tests.append(py::make_tuple(
        test.description.empty() ? Term::conjunction(test.goals).text() : test.description, test.importance));
  }
  return tests;
}

std::vector<std::string> feature_names_of(const Model& model) {
  std::vector<std::string> names;
  std::ranges::transform(model.features(), std::back_inserter(names), &Model::Feature::name);
  return names;
}

std::vector<Term> clauses_of(const Model& model) {
  std::vector<Term> clauses;
  while (model.rules() != nullptr && clauses.size() < model.rules()->rules().size())
    clauses.push_back(model.rules()->clause(clauses.size()));
  return clauses;
}

}  // namespace

std::exception_ptr learn_until_interrupted(SharedEngine& shared, const ProgressHandler& progress,
                                           const std::function<void(Engine&, ProgressHandler report)>& work) {
  std::exception_ptr failure;
  // Ctrl-C may well come while the progress is being shown.
  const auto report = [&](double done) {
    try {
      if (progress && !failure) progress(done);
    } catch (const py::error_already_set&) {
      failure = std::current_exception();
      shared.cancel();
    }
  };
  try {
    shared.use([&](Engine& engine) {
      shared.cancel_only_once();
      work(engine, report);
    });
  } catch (const std::exception&) {
    if (!failure) failure = std::current_exception();
  }
  return failure;
}

void learn_model(SharedEngine& shared, std::size_t method, std::string settings, Numbers examples,
                 py::handle targets, std::optional<std::vector<double>> weights,
                 std::vector<ExampleNumber> validation, std::vector<ExampleNumber> test, std::size_t folds,
                 std::uint32_t seed, const ProgressHandler& progress, const py::function& keep) {
  LearnOptions options{.settings = std::move(settings),
                       .examples = std::move(examples),
                       .targets = targets_of(targets),
                       .folds = folds,
                       .seed = seed,
                       .method = Method(method),
                       .test_examples = std::move(test),
                       .keeps_partial = true,
                       .validation_examples = std::move(validation),
                       .weights = std::move(weights)};
  std::optional<Learned> learned;
  const std::exception_ptr failure =
      learn_until_interrupted(shared, progress, [&](Engine& engine, ProgressHandler report) {
        options.on_progress = std::move(report);
        learned = engine.learn(options);
      });
  if (learned) keep(learned->model(), learned->json(), learned->text(), learned->advice);
  if (failure) std::rethrow_exception(failure);
  if (learned && learned->is_partial) throw Cancelled();
}

py::tuple predict_by(SharedEngine& shared, const Model& model, const Numbers& examples) {
  const Predictions predictions = shared.use([&](Engine& engine) { return engine.predict(model, examples); });
  std::unordered_map<Term, double> places;
  for (const Term& name : model.target().classes) places.emplace(name, places.size());
  std::vector<double> values;
  values.reserve(predictions.values.size());
  for (const Term& value : predictions.values)
    values.push_back(places.empty() ? value.as_double().value_or(0) : places.at(value));
  return py::make_tuple(bytes_of(values), bytes_of(predictions.probabilities));
}

py::bytes features_by(SharedEngine& shared, const Model& model, const Numbers& examples) {
  const Values values = shared.use([&](Engine& engine) { return engine.values(model, examples); });
  std::vector<double> numbers(values.examples().size() * values.query_count());
  values.copy_numbers(numbers);
  return bytes_of(numbers);
}

py::tuple find_features(SharedEngine& shared, std::string settings, Numbers examples, py::handle targets,
                        std::optional<double> min_share, std::optional<std::size_t> min_count,
                        std::optional<std::size_t> max_length, const ProgressHandler& progress) {
  const FeatureOptions options{std::move(settings), std::move(examples), targets_of(targets), min_share,
                               min_count,           max_length,          borrow(progress)};
  const Features features = shared.use([&](Engine& engine) { return engine.features(options); });
  return py::make_tuple(features.queries, features.supports, features.derived_language,
                        features.schema.is_empty() ? "" : features.schema.fact_text());
}

py::list settings_of(SharedEngine& shared) {
  py::list terms;
  for (const SourceTerm& setting : shared.use([](Engine& engine) { return engine.settings(); }))
    terms.append(setting.term);
  return terms;
}

void bind_learning(py::module_& module) {
  module.attr("methods") = std::vector<std::string>(kMethodNames.begin(), kMethodNames.end());
  std::vector<std::string_view> setting_names;
  for (const SettingInfo& setting : learner_settings()) {
    // The estimators take these.
    if (setting.is_plain && setting.methods != std::vector<std::string_view>{"links"})
      setting_names.push_back(setting.name);
  }
  module.attr("plain_settings") = setting_names;
  py::class_<Model>(module, "Model")
      .def_static("parse", &Model::parse)
      .def_static("load", &Model::load)
      .def("save", &Model::save)
      .def("text", &Model::text)
      .def("json", &Model::json)
      .def("dot", &Model::dot)
      .def("svg", &Model::svg)
      .def("program", &Model::program)
      .def("sql", &Model::sql)
      .def("feature_names", feature_names_of)
      .def("method",
           [](const Model& model) { return kMethodNames[static_cast<std::size_t>(model.method())]; })
      .def("classes", [](const Model& model) { return from_terms(model.target().classes); })
      .def("rules", clauses_of)
      .def("importances", importances_of);
}

}  // namespace hotpack::python
