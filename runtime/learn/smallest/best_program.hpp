// The best program so far, which bounds both searches.
#pragma once

#include "runtime/learn/combine/choice.hpp"
#include "runtime/learn/smallest/body_terms.hpp"
#include "runtime/learn/smallest/trial_budget.hpp"

namespace hotpack::learn {

class BestProgram {
 public:
  enum class Effort : std::uint8_t { Quick, Thorough };

  // It starts as the empty program, and keeps `found` up to date.
  BestProgram(const RuleTask& task, BodyTerms& terms, FoundRules& found);

  TrialBudget& budget() { return budget_; }
  // A larger program cannot be better.
  std::size_t size_limit() const;

  // Looks for a better one that has the `fixed` rules, and some of a pool's, whose numbers are places in
  // `bodies`. Returns whether it has proved that there is none better than the one it then has.
  bool improve(const RulePool& pool, std::span<const Body> bodies, std::span<const Body> fixed,
               Effort effort);

 private:
  const RuleTask& task_;
  bool is_noisy_;
  BodyTerms& terms_;
  FoundRules& found_;
  Cost cost_;
  TrialBudget budget_{task_};
};

}  // namespace hotpack::learn
