// A fold as a pack. Each query is a feed, which goes through all its solutions on the rows that it is given:
//   '$key'(Input...) :- '$rows'(Column...), Goal..., '$accumulate'([Accumulator...]).
#pragma once

#include <deque>

#include "runtime/cover/aggregates/table_catalog.hpp"
#include "runtime/cover/workers/worker_pool.hpp"

namespace hotpack::runtime {

// Shared by the workers.
class FoldPlan {
 public:
  static constexpr Cell kLinks = Cell::functor(wam::atoms::kHolds, 2);

  // `plain_columns` says which columns of '$rows' hold only plain numbers. `links` is for '$holds'/2, and may
  // be null.
  FoldPlan(const cfjit::CompilerOptions& options, const std::vector<bool>& plain_columns,
           const wam::Table* links);

  wam::Arena& arena() { return arena_; }
  // The slots may have any numbers. `key` is empty if no feed has an input.
  void add_feed(std::span<const Cell> key, std::span<const Cell> row, std::span<const Cell> goals,
                std::span<const Cell> accumulators);
  // After the last feed.
  void finish(TableCatalog& tables);

  std::span<const cfjit::Query> feeds() const { return feeds_; }
  const cfjit::CompilerOptions& options() const { return options_; }
  const cfjit::PackPlan& plan() const { return plan_; }

  // Kind(Place, Argument...).
  Cell accumulator(wam::AccumulatorKind kind, std::size_t place, std::span<const Cell> arguments);

 private:
  wam::Arena arena_;
  wam::Table sample_;
  cfjit::FoldTables tables_;
  cfjit::CompilerOptions options_;
  std::vector<cfjit::Query> feeds_;
  cfjit::PackPlan plan_;
};

// One worker's copy, with its logs.
class FoldPack {
 public:
  FoldPack(Worker& worker, const FoldPlan& plan, std::size_t total_count, std::size_t log_count);

  // Fills in `totals`, which are zeros, and appends to the logs. Returns the feeds that stopped, for an error
  // or for lack of budget. Those may have taken only some of their solutions.
  std::span<const std::size_t> run(const Example& key, wam::Rows rows, double* totals);

  std::span<const Cell> log(std::size_t number) const { return {logs_[number].cells, logs_[number].size}; }
  void clear_logs();
  cfjit::Pack& pack() { return *pack_; }

 private:
  // If not, it makes room for another run.
  bool have_logs_room();
  void run_feeds_alone(const Example& key);

  struct Alone {
    cfjit::PackPlan plan;
    std::unique_ptr<cfjit::Pack> pack;
  };

  Worker& worker_;
  const FoldPlan& plan_;
  std::unique_ptr<cfjit::Pack> pack_;
  // By feed, once the pack has stopped.
  std::deque<Alone> alone_;
  wam::Folding folding_;
  std::vector<wam::CellLog> logs_;
  std::vector<std::vector<Cell>> log_memory_;
  std::vector<Word> earlier_sizes_;
  std::vector<std::size_t> stopped_;
};

}  // namespace hotpack::runtime
