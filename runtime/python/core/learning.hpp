// The learners and their models, for hotpack._core.
#pragma once

#include "runtime/python/core/shared_engine.hpp"

namespace hotpack::python {

using Numbers = std::optional<std::vector<ExampleNumber>>;

// Runs a learner that keeps what it has if it is cancelled. Returns what has interrupted it, or made it fail.
std::exception_ptr learn_until_interrupted(SharedEngine& shared, const ProgressHandler& progress,
                                           const std::function<void(Engine&, ProgressHandler report)>& work);

// Gives `keep` the model, its JSON, its text and any advice. That may be followed by the exception that
// interrupted it.
void learn_model(SharedEngine& shared, std::size_t method, std::string settings, Numbers examples,
                 py::handle targets, std::optional<std::vector<double>> weights,
                 std::vector<ExampleNumber> validation, std::vector<ExampleNumber> test, std::size_t folds,
                 std::uint32_t seed, const ProgressHandler& progress, const py::function& keep);

// For each example its number or the place of its class, and then the probabilities. Both are bytes of
// doubles.
py::tuple predict_by(SharedEngine& shared, const Model& model, const Numbers& examples);

// The bytes of doubles: a row for each example, ascending, and a column for each of the model's features.
py::bytes features_by(SharedEngine& shared, const Model& model, const Numbers& examples);

// The queries, their supports, and the derived language.
py::tuple find_features(SharedEngine& shared, std::string settings, Numbers examples, py::handle targets,
                        std::optional<double> min_share, std::optional<std::size_t> min_count,
                        std::optional<std::size_t> max_length, const ProgressHandler& progress);

py::list settings_of(SharedEngine& shared);

void bind_learning(py::module_& module);

}  // namespace hotpack::python
