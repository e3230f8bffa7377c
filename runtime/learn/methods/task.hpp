// All that a method starts from: the settings, the examples and the language.
#pragma once

#include "runtime/learn/bias/bias.hpp"
#include "runtime/learn/language/language.hpp"

namespace hotpack::learn {

struct Task {
  Settings settings;
  Dataset data;
  // The test examples, if there are any.
  std::optional<Dataset> test;
  Language language;
  // Popper's. If there is one, the language is empty.
  std::unique_ptr<Bias> bias;
  // As Learned::derived_language.
  std::string derived_language;
};

// For Purpose::Features, examples whose class is not known are given one and the same.
Task prepare_task(KnowledgeBase& knowledge, const LearnOptions& options, Purpose purpose, const Warn& warn);

// See Engine::schema.
Schema schema_to_learn_from(KnowledgeBase& knowledge);

}  // namespace hotpack::learn
