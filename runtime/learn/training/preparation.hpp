// From an engine's data to all that a learner starts from: the settings, the examples and the bias.
#pragma once

#include "runtime/learn/bias/bias.hpp"

namespace hotpack::learn {

class Preparation {
 public:
  // For frequent queries, examples whose class is not known are given one and the same.
  Preparation(Evaluator& engine, const LearnOptions& options, Purpose purpose, const Warn& warn);
  Preparation(const Preparation&) = delete;

  Problem problem(const Warn& warn) const { return {engine_, settings, data, warn}; }

  Settings settings;
  Dataset data;
  // The data knows their labels, and does not have them.
  ExampleList validation;
  // The test examples, if there are any.
  std::optional<Dataset> test;
  Bias bias;
  // As Learned::derived_language.
  std::string derived_language;

 private:
  void read_data(LearnOptions options, const Warn& warn, const std::optional<Schema>& derived = {});
  void hold_out(const Dataset& held, std::string_view kind, const Warn& warn);
  void set_validation_apart(const std::vector<ExampleNumber>& named, const Warn& warn);
  void prove_as_aleph_does();

  Evaluator& engine_;
  Purpose purpose_;
};

// See Engine::schema.
Schema schema_to_learn_from(Evaluator& engine);

}  // namespace hotpack::learn
