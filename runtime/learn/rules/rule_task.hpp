// What a search for the rules of one class is given, and what it gives.
#pragma once

#include <chrono>

#include "runtime/learn/data/dataset.hpp"
#include "runtime/learn/data/undecided_tally.hpp"

namespace hotpack::learn {

// Ends a search, whose best rules so far then stand.
struct OutOfTime {};

// Keeps the time of a search, and tells the caller how far it is.
class SearchWatch {
 public:
  SearchWatch(const KnowledgeBase& knowledge, double seconds, ProgressHandler on_progress,
              std::function<void(RuleProgress)> on_better)
      : knowledge_(knowledge),
        seconds_(seconds),
        on_progress_(std::move(on_progress)),
        on_better_(std::move(on_better)) {}

  // Throws OutOfTime or Cancelled.
  void check() const {
    knowledge_.check_cancelled();
    const double spent = std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
    if (spent >= seconds_) throw OutOfTime();
    if (!on_progress_ || spent < next_report_) return;
    next_report_ = spent + kBetweenReports;
    on_progress_(std::min(std::max(done_, spent / seconds_), 1.0));
  }
  // For a batch, which then checks as it goes.
  CoverOptions checking(CoverOptions options = {}) const {
    check();
    options.on_progress = [this](double /*of_batch*/) { check(); };
    return options;
  }

  void note_done(double share) { done_ = share; }
  void note_better(RuleProgress best) const {
    if (on_better_) on_better_(best);
  }

 private:
  // In seconds.
  static constexpr double kBetweenReports = 0.02;

  const KnowledgeBase& knowledge_;
  double seconds_;
  ProgressHandler on_progress_;
  std::function<void(RuleProgress)> on_better_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  double done_ = 0;
  mutable double next_report_ = 0;
};

struct RuleTask {
  KnowledgeBase& knowledge;
  const Settings& settings;
  const Dataset& data;
  ExampleList positives;
  ExampleList negatives;
  std::uint64_t seed;
  SearchWatch& watch;
  UndecidedTally& undecided;
  const Warn& warn;
};

// A search keeps this up to date as it goes, since an exception may end it at any time.
struct FoundRules {
  // They have only their heads and goals.
  std::vector<RuleSet::Rule> rules;
  // The examples that they get wrong, as the search saw it.
  std::size_t errors = 0;
  bool is_optimal = false;
};

// With the variables named A, B and so on as they occur, and those that occur once left anonymous.
RuleSet::Rule tidy_rule(const Term& head, std::span<const Term> goals);

}  // namespace hotpack::learn
