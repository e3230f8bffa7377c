// A request to end the work under way. It may come from any thread, or from a signal handler.
#pragma once

#include <atomic>

#include "hotpack/error.hpp"

namespace hotpack::runtime {

class Cancellation {
 public:
  void request() noexcept { requested_.store(true, std::memory_order_relaxed); }
  void clear() noexcept { requested_.store(false, std::memory_order_relaxed); }
  void check() const {
    if (requested_.load(std::memory_order_relaxed)) [[unlikely]]
      throw Cancelled();
  }
  // For machines, which look at it once in each slice of their budget.
  const std::atomic<bool>* flag() const { return &requested_; }

 private:
  std::atomic<bool> requested_ = false;
};

}  // namespace hotpack::runtime
