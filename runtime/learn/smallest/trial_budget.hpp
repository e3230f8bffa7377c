// How long a search goes on without finding a better program. It is counted in queries and not in seconds, so
// that the result is the same on every machine.
#pragma once

#include "runtime/learn/rules/rule_task.hpp"

namespace hotpack::learn {

class TrialBudget {
 public:
  explicit TrialBudget(const RuleTask& task) : task_(task) { renew(task.settings.rules.noisy); }

  // After each better program. Under noise no search is likely to end in a proof, so it gets less; and it
  // gets most while there is no program that will do.
  void renew(bool will_do) {
    constexpr std::size_t kUnderNoise = 200'000;
    constexpr std::size_t kForProof = 600'000;
    constexpr std::size_t kForAnswer = 6'000'000;
    left_ = granted_ = task_.settings.method.max_queries.value_or(task_.settings.rules.noisy ? kUnderNoise
                                                                  : will_do                  ? kForProof
                                                                                             : kForAnswer);
  }

  // Throws OutOfTime or Cancelled.
  void spend(std::size_t queries) {
    left_ -= std::min(left_, queries);
    task_.watch.note_done(1 - (static_cast<double>(left_) / static_cast<double>(granted_)));
    task_.watch.check();
  }

  // For the second of two searches, which has tried so many queries: it may try half of those granted.
  void leave_half(std::size_t tried) {
    left_ = std::max(left_, (granted_ / 2) - std::min(tried, granted_ / 2));
  }

  std::size_t granted() const { return granted_; }
  std::size_t left() const { return left_; }

 private:
  const RuleTask& task_;
  std::size_t granted_ = 0;
  std::size_t left_ = 0;
};

}  // namespace hotpack::learn
