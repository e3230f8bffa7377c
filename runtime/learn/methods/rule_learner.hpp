// Learns a set of rules: for each class but the default one, by the search that suits the language.
#pragma once

#include "runtime/learn/data/undecided_tally.hpp"
#include "runtime/learn/methods/task.hpp"

namespace hotpack::learn {

struct RuleRequest {
  std::uint64_t seed;
  // As those of LearnOptions.
  bool keeps_partial;
  ProgressHandler on_progress;
  std::function<void(RuleProgress)> on_better;
};

struct LearnedRules {
  RuleSet rules;
  Score training;
  bool is_optimal;
  bool is_partial;
};

LearnedRules learn_rules(KnowledgeBase& knowledge, const Task& task, const ExampleList& examples,
                         const RuleRequest& request, UndecidedTally& undecided, const Warn& warn);

}  // namespace hotpack::learn
