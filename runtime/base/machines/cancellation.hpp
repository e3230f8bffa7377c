// A request to end the work under way. It may come from any thread, from a signal handler, or from a poll
// handler, which the caller's thread runs now and then.
#pragma once

#include <atomic>
#include <chrono>
#include <functional>
#include <optional>
#include <thread>
#include <utility>

#include "hotpack/error.hpp"
#include "wam/engine/budget.hpp"

namespace hotpack::runtime {

class Cancellation {
 public:
  void request() noexcept { requested_.store(true, std::memory_order_relaxed); }
  void clear() noexcept { requested_.store(false, std::memory_order_relaxed); }
  bool is_requested() const noexcept { return requested_.load(std::memory_order_relaxed); }
  // On the caller's thread, as often as it likes.
  void check() const {
    constexpr unsigned kChecksPerPoll = 256;
    if (++checks_ % kChecksPerPoll == 0) poll();
    if (is_requested()) [[unlikely]]
      throw Cancelled();
  }
  // For machines, which look once in each slice of their budget.
  void watch(wam::Limits& limits) const {
    limits.cancelled = &requested_;
    limits.poll = [this] { poll(); };
  }

  void set_poll_handler(std::function<void()> handler) { poll_handler_ = std::move(handler); }
  // These two are for the caller's thread. From the deadline on, a poll requests the end.
  void set_deadline(std::chrono::steady_clock::time_point deadline) { deadline_ = deadline; }
  // Returns whether the deadline has made a request, and takes that back.
  bool lift_deadline() noexcept {
    deadline_.reset();
    if (is_overdue_) clear();
    return std::exchange(is_overdue_, false);
  }
  void note_caller() { caller_ = std::this_thread::get_id(); }
  // On any other thread it does nothing.
  void poll() const noexcept {
    constexpr std::chrono::milliseconds kInterval{100};
    if (std::this_thread::get_id() != caller_ || (!poll_handler_ && !deadline_)) return;
    const auto now = std::chrono::steady_clock::now();
    if (deadline_ && now >= *deadline_ && !requested_.exchange(true, std::memory_order_relaxed))
      is_overdue_ = true;
    if (!poll_handler_ || now < next_poll_) return;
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
  std::optional<std::chrono::steady_clock::time_point> deadline_;
  mutable bool is_overdue_ = false;
};

}  // namespace hotpack::runtime
