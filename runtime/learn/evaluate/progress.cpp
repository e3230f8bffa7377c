#include "runtime/learn/evaluate/progress.hpp"

#include <absl/cleanup/cleanup.h>

namespace hotpack::learn {

bool Progress::allows(const std::function<void()>& work) {
  // Thirty years, which the clock can still count.
  constexpr double kLongest = 1e9;
  is_out_of_time_ = spent() >= share_ * seconds_;
  if (is_out_of_time_ || is_interrupted_) return false;
  const std::chrono::duration<double> time(std::min(share_ * seconds_, kLongest));
  engine_.set_deadline(start_ + std::chrono::duration_cast<std::chrono::steady_clock::duration>(time));
  const absl::Cleanup lift = [this] {
    engine_.lift_deadline();
    engine_.watch_ = nullptr;
  };
  engine_.watch_ = [this] { check(); };
  try {
    work();
    return true;
  } catch (const Cancelled&) {
    is_out_of_time_ = engine_.lift_deadline() || is_out_of_time_;
    if (is_out_of_time_) return false;
    if (!keeps_partial_) throw;
  }
  engine_.resume();
  is_interrupted_ = true;
  return false;
}

bool Progress::allows_until(double share, const std::function<void()>& work) {
  share_ = share;
  const absl::Cleanup restore = [this] { share_ = 1; };
  return allows(work);
}

void Progress::complete(const std::function<void()>& work) {
  constexpr double kLeastSeconds = 1;
  constexpr std::uint64_t kSmallBudget = 10'000;
  Progress own(engine_, std::max(seconds_, kLeastSeconds), keeps_partial_ && !is_interrupted_);
  if (own.allows(work)) return;
  is_interrupted_ |= own.is_interrupted_;
  if (own.is_interrupted_) return complete(work);
  engine_.most_inferences_ = kSmallBudget;
  const absl::Cleanup restore = [this] { engine_.most_inferences_ = 0; };
  work();
}

void Progress::give_up(std::string_view before_what) const {
  if (is_interrupted_) throw Cancelled();
  throw_error("the time limit of {} s passed before {}", seconds_, before_what);
}

void Progress::check() {
  constexpr double kSecondsBetweenReports = 0.02;
  engine_.check_cancelled();
  const double now = spent();
  is_out_of_time_ = now >= share_ * seconds_;
  if (is_out_of_time_) throw Cancelled();
  if (now < next_report_) return;
  next_report_ = now + kSecondsBetweenReports;
  report(done_);
}

void Progress::for_each(std::size_t count, double until, const std::function<void(std::size_t)>& job) {
  const double first = done_;
  engine_.for_each(count, [&](std::size_t piece) {
    if (std::this_thread::get_id() == caller_) note(first + ((until - first) * ratio(piece, count)));
    check_in_job();
    job(piece);
  });
  note(until);
}

void Progress::check_in_job() {
  if (std::this_thread::get_id() == caller_) return check();
  if (engine_.is_cancelled()) throw Cancelled();
}

void Progress::report(double done) {
  done_ = std::max(done, done_);
  if (on_progress_ && !is_interrupted_) on_progress_(std::min(std::max(done_, time_used()), 1.0));
}

}  // namespace hotpack::learn
