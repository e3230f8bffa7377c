// The folds of a batch: what each reads, and how its pack ran.
#pragma once

#include "runtime/cover/values/value_run.hpp"

namespace hotpack::runtime {

// It runs them on the task's examples, with one worker.
class FoldView {
 public:
  FoldView(wam::Database& database, const Options& options, const Task& task, ValuePlan::Purpose purpose,
           wam::Purity& plain);

  const ValuePlan& plan() const { return plan_; }
  // Those of the batch, ascending.
  std::vector<std::size_t> queries_of(std::size_t fold) const;
  // The queries, the source, the windows and the conditions on linked tables.
  std::string describe(std::size_t number) const;
  cfjit::Pack& pack_of(std::size_t fold) const { return plan_.folds[fold].sweep->sweeper(0).pack().pack(); }

 private:
  std::string text_of(Cell term) const;
  std::string source_text(const Fold& fold) const;
  std::string window_text(const Fold& fold, const Fold::Window& window) const;

  const wam::Database& database_;
  Cancellation cancellation_;
  WorkerPool workers_;
  FoldContext context_;
  ValuePlan plan_;
};

}  // namespace hotpack::runtime
