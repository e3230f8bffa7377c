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

  // For a program of this size that might work with its goals in another order, or with a guard.
  void note_doubt(std::size_t size) { least_in_doubt_ = std::min(least_in_doubt_.value_or(size), size); }
  bool is_in_doubt() const { return least_in_doubt_ && *least_in_doubt_ <= size_limit(); }

  // Looks for a better one that has the `fixed` rules, and some of a pool's, whose numbers are places in
  // `bodies`. Returns whether it has proved that there is none better than the one it then has.
  bool improve(const RulePool& pool, std::span<const Body> bodies, std::span<const Body> fixed,
               Effort effort);
  // An error ends a proof before the next rule is tried. So the bases that raise one go after those that do
  // not.
  void order_by_errors();

 private:
  const RuleTask& task_;
  bool is_noisy_;
  BodyTerms& terms_;
  FoundRules& found_;
  Cost cost_;
  // How many of the rules, from the first, are not recursive.
  std::size_t bases_ = 0;
  std::optional<std::size_t> least_in_doubt_;
  TrialBudget budget_{task_};
};

}  // namespace hotpack::learn
