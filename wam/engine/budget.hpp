// What one query may spend on one example.
// Inferences are handed out in slices, so that running code only counts down, and the clock and
// the cancel flag are looked at once a slice.
#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstdint>
#include <functional>
#include <optional>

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
  // Called before `cancelled` is looked at. It must not throw.
  std::function<void()> poll = {};
};

class BudgetMeter {
 public:
  explicit BudgetMeter(const Limits& limits) : limits_(limits) { set_trial(false); }

  // A trial gets an eighth of the inferences and the time, or a little if that is more. It is for a run that
  // will be repeated if it runs out. Returns whether that is less than the whole.
  bool set_trial(bool is_trial) {
    const auto share = [&](auto whole, decltype(whole) little) {
      return is_trial ? std::max(whole / 8, std::min(whole, little)) : whole;
    };
    inferences_ = share(limits_.inferences, 100'000);
    time_ = share(limits_.time, std::chrono::milliseconds(10));
    // Some inferences take far longer than others, so a timeout looks at the clock more often.
    slice_ = time_.count() != 0 ? 512 : 8192;
    return inferences_ < limits_.inferences || time_ < limits_.time;
  }

  const Limits& limits() const { return limits_; }
  void poll() const {
    if (limits_.poll) limits_.poll();
  }
  bool is_cancelled() const {
    return limits_.cancelled != nullptr && limits_.cancelled->load(std::memory_order_relaxed);
  }

  // Returns the first slice.
  std::int64_t start() {
    if (time_.count() != 0) deadline_ = std::chrono::steady_clock::now() + time_;
    deferred_.reset();
    most_ = inferences_;
    issued_ = 0;
    return issue();
  }

  // Lowers the budget of this run, from the end of the current slice.
  void limit_inferences(std::int64_t most) { most_ = std::min(most_, most); }

  // Settles a slice that has run out, to a `balance` below zero, and returns the next. Throws Interrupt.
  std::int64_t renew(std::int64_t balance) {
    if (deferred_) throw Interrupt{*deferred_};
    if (spent(balance) > most_) throw Interrupt{StopCause::Inferences};
    poll();
    if (is_cancelled()) throw Interrupt{StopCause::Cancelled};
    if (time_.count() != 0 && std::chrono::steady_clock::now() > deadline_)
      throw Interrupt{StopCause::Timeout};
    issued_ = spent(balance);
    return issue();
  }

  // Ends the current slice after at most `inferences` more. Returns what is left of it.
  std::int64_t shorten(std::int64_t balance, std::int64_t inferences) {
    const std::int64_t left = std::min(balance, inferences);
    issued_ -= balance - left;
    return left;
  }

  // For a stop that cannot be thrown where it arises. Ends the slice, and returns a balance below zero.
  std::int64_t defer(StopCause cause, std::int64_t balance) {
    deferred_ = deferred_.value_or(cause);
    issued_ = spent(balance) - 1;
    return -1;
  }
  bool has_deferred() const { return deferred_.has_value(); }

  // Since start(), given what is left of the current slice.
  std::int64_t spent(std::int64_t balance) const { return issued_ - balance; }

 private:
  std::int64_t issue() {
    const std::int64_t slice = std::min(most_ - issued_, slice_);
    issued_ += slice;
    return slice;
  }

  Limits limits_;
  // Of the runs to come.
  std::int64_t inferences_ = 0;
  std::chrono::nanoseconds time_{};
  std::int64_t slice_ = 0;
  // Of this one.
  std::int64_t most_ = 0;
  std::int64_t issued_ = 0;
  std::optional<StopCause> deferred_;
  std::chrono::steady_clock::time_point deadline_;
};

}  // namespace hotpack::wam
