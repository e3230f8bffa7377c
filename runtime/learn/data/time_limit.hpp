// Holds work to the setting time_limit, even in the middle of a query that never ends.
#pragma once

#include "runtime/learn/data/knowledge_base.hpp"

namespace hotpack::learn {

class TimeLimit {
 public:
  // The time starts now. It may be infinite.
  TimeLimit(KnowledgeBase& knowledge, double seconds);

  // Returns whether the work came to its end in time. If not, Cancelled has unwound it, or it never began.
  bool allows(const std::function<void()>& work);
  bool has_struck() const { return has_struck_; }
  // For a search that has nothing to show. Throws Error.
  [[noreturn]] void refuse(std::string_view before_what) const;

 private:
  KnowledgeBase& knowledge_;
  double seconds_;
  std::chrono::steady_clock::time_point end_;
  bool has_struck_ = false;
};

// Scoring cannot be left half done. If it takes longer than a search may, it starts again with a small
// budget, so that the slow answers are undecided.
void score_in_time(KnowledgeBase& knowledge, double seconds, const std::function<void()>& score);

}  // namespace hotpack::learn
