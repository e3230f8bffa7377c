// Tells a caller how far its batch is: never less than before, and not too often.
#pragma once

#include <absl/cleanup/cleanup.h>

#include <algorithm>
#include <chrono>

#include "hotpack/options.hpp"

namespace hotpack::runtime {

class Progress {
  struct Span {
    double from = 0;
    double length = 1;
  };

 public:
  explicit Progress(const ProgressHandler& handler) : handler_(handler) {}

  // While the result lives, reports are shares of a part: from `begin` to `end` of so many steps. `progress`
  // may be null.
  static auto part(Progress* progress, std::size_t begin, std::size_t end, std::size_t steps) {
    const Span whole = progress != nullptr ? progress->span_ : Span();
    const double step = whole.length / static_cast<double>(steps);
    if (progress != nullptr)
      progress->span_ = {whole.from + (static_cast<double>(begin) * step),
                         static_cast<double>(end - begin) * step};
    return absl::Cleanup([=] {
      if (progress != nullptr) progress->span_ = whole;
    });
  }

  // For the caller's thread only.
  void report(double share) {
    constexpr std::chrono::milliseconds kPause{50};
    if (!handler_ || std::chrono::steady_clock::now() < next_) return;
    reported_ = std::max(reported_, span_.from + (share * span_.length));
    handler_(reported_);
    next_ = std::chrono::steady_clock::now() + kPause;
  }

 private:
  const ProgressHandler& handler_;
  Span span_;
  double reported_ = 0;
  std::chrono::steady_clock::time_point next_;
};

}  // namespace hotpack::runtime
