// Carries out a plan on some examples.
//
// A hosted query runs in rounds. A call that meets new inputs notes them and fails. The folds then answer all
// of those together, and the examples that had such a miss run again.
#pragma once

#include "runtime/cover/values/value_plan.hpp"
#include "runtime/cover/values/value_table.hpp"

namespace hotpack::runtime {

class ValueRun final : private ValueSink {
 public:
  // Answers a task as any batch.
  using Cover = std::function<void(const Task&)>;

  // `progress` may be null.
  ValueRun(ValuePlan& plan, FoldContext& context, const ExampleStore& examples, Cover cover,
           Progress* progress)
      : plan_(plan), context_(context), examples_(examples), cover_(std::move(cover)), progress_(progress) {}

  // So many examples are taken at a time. More would share more of their rows, and need more memory.
  std::size_t examples_per_block() const;
  // It may throw Cancelled.
  void fill(ValueTable& table);

 private:
  using Rows = std::vector<std::uint32_t>;

  // What a hosted fold has answered.
  struct Memory {
    TupleNumbers probes;
    std::vector<Cell> results = {};
    // By worker.
    std::vector<TupleNumbers> misses = {};
  };

  void keep(wam::Machine& machine, std::size_t place, std::size_t query, Cell value) override;
  const Cell* recall(std::size_t worker, std::size_t place, std::size_t call, std::span<const Cell> inputs,
                     std::size_t outputs) override;

  void fill_block(const Rows& rows);
  void run_walks(const Rows& rows);
  void run_direct(ValuePlan::PlannedFold& planned, const Rows& rows);
  void run_hosted(Rows rows);
  void answer_misses();
  void run_plain(std::span<const std::size_t> queries, const Rows& rows);
  // Calls `undecided(row, query, why)` for each such answer.
  void run_pack(std::span<const cfjit::Query> forms, std::span<const std::size_t> queries, const Rows& rows,
                const std::function<void(std::size_t, std::size_t, const Undecided&)>& undecided);
  // Makes terms of what the folds have written, and leaves what is irregular to Prolog.
  void settle(const Rows& rows);

  ValuePlan& plan_;
  FoldContext& context_;
  const ExampleStore& examples_;
  Cover cover_;
  Progress* progress_;
  ValueTable* table_ = nullptr;
  // By walk: of those that count pairs, once that is done.
  std::vector<std::optional<std::uint64_t>> pair_counts_;
  // By fold.
  std::vector<Memory> memories_;
  // Of the pack that is running: its queries, its rows, and which of those have had a miss.
  std::span<const std::size_t> queries_;
  std::span<const std::uint32_t> rows_;
  std::unique_ptr<std::atomic<bool>[]> have_missed_;
};

}  // namespace hotpack::runtime
