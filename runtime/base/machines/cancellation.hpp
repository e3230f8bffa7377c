// A request to end the work under way. It may come from any thread, from a signal handler, or from a poll
// handler, which the caller's thread runs now and then.
#pragma once

#include <atomic>
#include <chrono>
#include <functional>
#include <thread>

#include "hotpack/error.hpp"
#include "wam/engine/budget.hpp"

namespace hotpack::runtime {

class Cancellation {
 public:
  void request() noexcept { requested_.store(true, std::memory_order_relaxed); }
  void clear() noexcept { requested_.store(false, std::memory_order_relaxed); }
  // On the caller's thread, as often as it likes.
  void check() const {
    constexpr unsigned kChecksPerPoll = 256;
    if (++checks_ % kChecksPerPoll == 0) poll();
    if (requested_.load(std::memory_order_relaxed)) [[unlikely]]
      throw Cancelled();
  }
  // For machines, which look once in each slice of their budget.
  void watch(wam::Limits& limits) const {
    limits.cancelled = &requested_;
    limits.poll = [this] { poll(); };
  }

  void set_poll_handler(std::function<void()> handler) { poll_handler_ = std::move(handler); }
  void note_caller() { caller_ = std::this_thread::get_id(); }
  // On any other thread it does nothing.
  void poll() const noexcept {
    constexpr std::chrono::milliseconds kInterval{100};
    if (!poll_handler_ || std::this_thread::get_id() != caller_ ||
        std::chrono::steady_clock::now() < next_poll_)
      return;
    try {
      poll_handler_();
    } catch (...) {
      requested_.store(true, std::memory_order_relaxed);
    }
    next_poll_ = std::chrono::steady_clock::now() + kInterval;
  }

 private:
  mutable std::atomic<bool> requested_ = false;
  std::function<void()> poll_handler_;
  std::thread::id caller_;
  mutable unsigned checks_ = 0;
  mutable std::chrono::steady_clock::time_point next_poll_;
};

}  // namespace hotpack::runtime
