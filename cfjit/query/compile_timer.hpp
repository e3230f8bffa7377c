// Adds its lifetime to the time spent compiling.
#pragma once

#include <chrono>

#include "cfjit/query/compiler_options.hpp"

namespace hotpack::cfjit {

class CompileTimer {
 public:
  explicit CompileTimer(CompileStatistics& statistics) : statistics_(statistics) {}
  ~CompileTimer() { statistics_.nanoseconds += std::chrono::nanoseconds(Clock::now() - start_).count(); }
  CompileTimer(const CompileTimer&) = delete;
  CompileTimer& operator=(const CompileTimer&) = delete;

 private:
  using Clock = std::chrono::steady_clock;

  CompileStatistics& statistics_;
  Clock::time_point start_ = Clock::now();
};

}  // namespace hotpack::cfjit
