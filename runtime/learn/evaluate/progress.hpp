// The clock of one search. It holds the search to its time limit, even in the middle of a query that never
// ends, lets it outlive an interruption, and tells the caller how far it is.
#pragma once

#include <thread>

#include "runtime/learn/evaluate/evaluator.hpp"

namespace hotpack::learn {

class Progress {
 public:
  // The time starts now, and may be infinite. See LearnOptions::keeps_partial.
  Progress(Evaluator& engine, double seconds, bool keeps_partial = false, ProgressHandler on_progress = {})
      : engine_(engine),
        seconds_(seconds),
        keeps_partial_(keeps_partial),
        on_progress_(std::move(on_progress)) {}

  // Returns whether the work came to its end. If not, Cancelled has unwound it, or it never began.
  bool allows(const std::function<void()>& work);
  // Likewise, for a stage that must leave time for the next. It ends at this share of the time limit.
  bool allows_until(double share, const std::function<void()>& work);
  // For work that cannot be left half done, such as scoring. After an interruption it starts again. If it
  // takes longer than a search may, it starts again with a small budget, so that slow answers are undecided.
  void complete(const std::function<void()>& work);
  bool is_out_of_time() const { return is_out_of_time_; }
  bool is_interrupted() const { return is_interrupted_; }
  // The share of the time limit that has passed.
  double time_used() const { return spent() / seconds_; }
  bool has_stopped() const { return is_out_of_time_ || is_interrupted_; }
  // For a search that has stopped with nothing to show. Throws Cancelled or Error.
  [[noreturn]] void give_up(std::string_view before_what) const;

  // Within allows(). It throws Cancelled if the work is to stop, and reports now and then.
  void check();
  // These two take the share that is done. The first leaves it for check() to report.
  void note(double done) { done_ = done; }
  void report(double done);
  double done() const { return done_; }

  // As Evaluator::for_each. Meanwhile the share that is done grows to `until`.
  void for_each(std::size_t count, double until, const std::function<void(std::size_t)>& job);
  // As check(), but for a long job, on whichever thread it runs.
  void check_in_job();

 private:
  double spent() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

  Evaluator& engine_;
  double seconds_;
  bool keeps_partial_;
  ProgressHandler on_progress_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::thread::id caller_ = std::this_thread::get_id();
  // Of the time limit, for the stage under way.
  double share_ = 1;
  double done_ = 0;
  double next_report_ = 0;
  bool is_out_of_time_ = false;
  bool is_interrupted_ = false;
};

}  // namespace hotpack::learn
