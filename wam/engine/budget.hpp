// What one query may spend on one example.
// Inferences are handed out in slices, so that running code only counts down, and the clock and
// the cancel flag are looked at once a slice.
#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstdint>

namespace hotpack::wam {

enum class StopCause : std::uint8_t { Error, Inferences, Timeout, Memory, Cancelled, Halt };

// Ends a run. No catch/3 sees it.
struct Interrupt {
  StopCause cause;
  int exit_status = 0;
};

struct Limits {
  std::int64_t inferences = INT64_MAX;
  // Zero is no limit.
  std::chrono::nanoseconds time{};
  std::size_t memory_bytes = std::size_t{512} << 20;
  const std::atomic<bool>* cancelled = nullptr;
};

class Budget {
 public:
  explicit Budget(const Limits& limits) : limits_(limits) {}

  const Limits& limits() const { return limits_; }
  bool is_cancelled() const {
    return limits_.cancelled != nullptr && limits_.cancelled->load(std::memory_order_relaxed);
  }

  // Returns the first slice.
  std::int64_t start() {
    if (limits_.time.count() != 0) deadline_ = std::chrono::steady_clock::now() + limits_.time;
    issued_ = 0;
    return issue();
  }

  // Settles a slice that has run out, to a `balance` below zero, and returns the next. Throws Interrupt.
  std::int64_t renew(std::int64_t balance) {
    if (spent(balance) > limits_.inferences) throw Interrupt{StopCause::Inferences};
    if (is_cancelled()) throw Interrupt{StopCause::Cancelled};
    if (limits_.time.count() != 0 && std::chrono::steady_clock::now() > deadline_)
      throw Interrupt{StopCause::Timeout};
    issued_ = spent(balance);
    return issue();
  }

  // Since start(), given what is left of the current slice.
  std::int64_t spent(std::int64_t balance) const { return issued_ - balance; }

 private:
  static constexpr std::int64_t kSlice = 8192;

  std::int64_t issue() {
    const std::int64_t slice = std::min(limits_.inferences - issued_, kSlice);
    issued_ += slice;
    return slice;
  }

  Limits limits_;
  std::int64_t issued_ = 0;
  std::chrono::steady_clock::time_point deadline_;
};

}  // namespace hotpack::wam
