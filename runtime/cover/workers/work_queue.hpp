// Hands out the numbered pieces of a job to the workers that share it.
#pragma once

#include <atomic>
#include <optional>

#include "runtime/cover/workers/progress.hpp"

namespace hotpack::runtime {

class WorkQueue {
 public:
  // `progress` may be null.
  WorkQueue(std::size_t count, Progress* progress) : count_(count), progress_(progress) {}

  std::size_t count() const { return count_; }

  // Empty when none is left. Worker 0 is the caller's thread, and so the one that reports.
  std::optional<std::size_t> take(std::size_t worker) {
    const std::size_t piece = next_++;
    if (piece >= count_) return std::nullopt;
    if (worker == 0 && progress_ != nullptr)
      progress_->report(static_cast<double>(piece) / static_cast<double>(count_));
    return piece;
  }
  void abandon() { next_ = count_; }

 private:
  std::size_t count_;
  Progress* progress_;
  std::atomic<std::size_t> next_ = 0;
};

}  // namespace hotpack::runtime
