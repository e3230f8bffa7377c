#include "runtime/cover/aggregates/fold_pack.hpp"

#include "runtime/base/collections/ranges.hpp"
#include "wam/code/chain.hpp"
#include "wam/term/cell_numbers.hpp"

namespace hotpack::runtime {

FoldPlan::FoldPlan(const cfjit::CompilerOptions& options, const std::vector<bool>& plain_columns,
                   const wam::Table* links)
    : sample_(plain_columns.size(), false), options_(options) {
  sample_.append(transformed(plain_columns,
                             [](bool is_plain) { return is_plain ? Cell::integer(0) : wam::atoms::kNil; }),
                 0);
  tables_.range = tables_.all[Cell::functor(wam::atoms::kRows, plain_columns.size())] = &sample_;
  if (links != nullptr) tables_.all[kLinks] = links;
  options_.fold = &tables_;
  // A single try would skip solutions.
  options_.single_tries = false;
}

Cell FoldPlan::accumulator(wam::AccumulatorKind kind, std::size_t place, std::span<const Cell> arguments) {
  std::vector all{number_cell(place)};
  append(all, arguments);
  return wam::make_term(arena_, wam::kAccumulatorNames[std::size_t(kind)], all);
}

void FoldPlan::add_feed(std::span<const Cell> key, std::span<const Cell> row, std::span<const Cell> goals,
                        std::span<const Cell> accumulators) {
  std::vector body{wam::make_term(arena_, wam::atoms::kRows, row)};
  append(body, goals);
  body.push_back(wam::make_term(arena_, wam::atoms::kAccumulate, {wam::make_list(arena_, accumulators)}));
  const Cell head = wam::make_term(arena_, wam::atoms::kKey, key);
  const wam::StoredTerm clause = wam::renumbered(
      arena_,
      wam::make_term(arena_, wam::atoms::kNeck, {head, wam::chain_goals(arena_, wam::atoms::kComma, body)}));
  feeds_.push_back(cfjit::make_query(arena_, key.empty() ? Cell() : clause.root.argument(0),
                                     clause.root.argument(1), clause.variables));
}

void FoldPlan::finish(TableCatalog& tables) {
  plan_ = cfjit::plan_pack(feeds_, tables.database, options_, nullptr, &tables.threads());
}

FoldPack::FoldPack(Worker& worker, const FoldPlan& plan, std::size_t total_count, std::size_t log_count)
    : worker_(worker),
      plan_(plan),
      pack_(worker.make_fold(plan.plan(), plan.options())),
      logs_(log_count),
      log_memory_(log_count),
      earlier_sizes_(log_count) {
  folding_ = {.logs = logs_.data(), .total_count = total_count, .log_count = log_count};
}

void FoldPack::clear_logs() {
  for (wam::CellLog& log : logs_) log.size = 0;
}

std::span<const std::size_t> FoldPack::run(const Example& key, wam::Rows rows, double* totals) {
  folding_.rows = rows;
  folding_.totals = totals;
  std::ranges::transform(logs_, earlier_sizes_.begin(), &wam::CellLog::size);
  const auto undo = [&] {
    std::fill_n(totals, folding_.total_count, 0);
    for (std::size_t log = 0; log < logs_.size(); ++log) logs_[log].size = earlier_sizes_[log];
  };
  for (;; undo()) {
    stopped_.clear();
    if (!worker_.run_fold(*pack_, key, folding_, true)) {
      undo();
      run_feeds_alone(key);
    }
    if (have_logs_room()) return stopped_;
  }
}

bool FoldPack::have_logs_room() {
  bool have_room = true;
  for (std::size_t log = 0; log < logs_.size(); ++log) {
    if (logs_[log].size <= logs_[log].capacity) continue;
    have_room = false;
    log_memory_[log].resize(2 * logs_[log].size);
    logs_[log].cells = log_memory_[log].data();
    logs_[log].capacity = log_memory_[log].size();
  }
  return have_room;
}

void FoldPack::run_feeds_alone(const Example& key) {
  cfjit::CompilerOptions options = plan_.options();
  options.scheme = cfjit::Scheme::Lazy;
  for (std::size_t feed = 0; feed < plan_.feeds().size(); ++feed) {
    if (feed == alone_.size()) {
      Alone& alone = alone_.emplace_back(Alone{
          cfjit::plan_pack(plan_.feeds().subspan(feed, 1), worker_.machine().database, options), nullptr});
      alone.pack = worker_.make_fold(alone.plan, options);
    }
    if (!worker_.run_fold(*alone_[feed].pack, key, folding_, false)) stopped_.push_back(feed);
  }
}

}  // namespace hotpack::runtime
