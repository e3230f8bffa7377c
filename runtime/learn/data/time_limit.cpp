#include "runtime/learn/data/time_limit.hpp"

#include <absl/cleanup/cleanup.h>
#include <fmt/core.h>

namespace hotpack::learn {

TimeLimit::TimeLimit(KnowledgeBase& knowledge, double seconds)
    : knowledge_(knowledge), seconds_(seconds), end_(std::chrono::steady_clock::now()) {
  // Thirty years, which the clock can still count.
  constexpr double kLongest = 1e9;
  end_ += std::chrono::duration_cast<std::chrono::steady_clock::duration>(
      std::chrono::duration<double>(std::min(seconds, kLongest)));
}

bool TimeLimit::allows(const std::function<void()>& work) {
  has_struck_ = std::chrono::steady_clock::now() >= end_;
  if (has_struck_) return false;
  knowledge_.set_deadline(end_);
  const absl::Cleanup lift = [this] { knowledge_.lift_deadline(); };
  try {
    work();
  } catch (const Cancelled&) {
    has_struck_ = knowledge_.lift_deadline();
    if (!has_struck_) throw;
  }
  return !has_struck_;
}

void TimeLimit::refuse(std::string_view before_what) const {
  throw Error(fmt::format("the time limit of {} s passed before {}", seconds_, before_what));
}

void score_in_time(KnowledgeBase& knowledge, double seconds, const std::function<void()>& score) {
  constexpr double kLeastSeconds = 1;
  constexpr std::uint64_t kSmallBudget = 10'000;
  if (TimeLimit(knowledge, std::max(seconds, kLeastSeconds)).allows(score)) return;
  knowledge.limit_inferences(kSmallBudget);
  const absl::Cleanup restore = [&] { knowledge.limit_inferences(0); };
  score();
}

}  // namespace hotpack::learn
