// Tells a caller how far its batch is: never less than before, and not too often.
#pragma once

#include <algorithm>
#include <chrono>

#include "hotpack/options.hpp"

namespace hotpack::runtime {

class Progress {
 public:
  explicit Progress(const ProgressHandler& handler) : handler_(handler) {}

  // Later reports are shares of this part of the whole.
  void enter_part(double from, double to) {
    from_ = from;
    to_ = to;
  }

  // For the caller's thread only.
  void report(double share) {
    constexpr std::chrono::milliseconds kPause{50};
    if (!handler_ || std::chrono::steady_clock::now() < next_) return;
    reported_ = std::max(reported_, from_ + (share * (to_ - from_)));
    handler_(reported_);
    next_ = std::chrono::steady_clock::now() + kPause;
  }

 private:
  const ProgressHandler& handler_;
  double from_ = 0;
  double to_ = 1;
  double reported_ = 0;
  std::chrono::steady_clock::time_point next_;
};

}  // namespace hotpack::runtime
