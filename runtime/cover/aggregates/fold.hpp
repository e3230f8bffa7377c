// All the aggregates of a batch that have one source: their feeds, their windows, and the formulas that read
// them. Aggregates that differ only in their window share a feed, and those that differ only in what they
// measure share its goals.
#pragma once

#include "runtime/cover/aggregates/calls.hpp"
#include "runtime/cover/aggregates/links.hpp"
#include "runtime/cover/aggregates/plain_reads.hpp"
#include "runtime/cover/aggregates/totals.hpp"

namespace hotpack::runtime {

inline bool share_rows(const Aggregate& one, const Aggregate& other) {
  return one.source == other.source && one.entity_inputs == other.entity_inputs;
}

struct Fold {
  struct Accumulator {
    wam::AccumulatorKind kind;
    std::vector<Cell> arguments;
    std::uint32_t place;
  };

  struct Feed {
    std::vector<std::pair<FoldColumn, Cell>> conditions;
    std::vector<Cell> goals;
    // The first is its count.
    std::vector<Accumulator> accumulators;
  };

  // A place among an entity's rows: before or after those whose time equals an expression.
  struct Cut {
    Cell expression;
    bool is_after;
    bool needs_integers;
    Formula formula = {};
  };

  struct Window {
    // Cuts. It lies after the first kind and before the second. The others must only be regular.
    std::vector<std::uint32_t> after;
    std::vector<std::uint32_t> before;
    std::vector<std::uint32_t> checked;
    bool skips_missing_times = false;
    // Those that some formula reads.
    TotalPlaces places = {};
  };

  // Whether one fold could take them all.
  static bool can_hold(std::span<const Aggregate> aggregates);

  Fold(const Aggregate& first, std::size_t inputs)
      : source(first.source), entity_inputs(first.entity_inputs), input_count(inputs) {}

  bool can_take(const FoldCall& call) const;
  // The call's terms must outlive it.
  void add(const FoldCall& call, std::size_t column);
  // After the last call. It builds the indexes, and decides the conditions on linked tables.
  void finish(TableCatalog& tables, WorkerPool& workers, const cfjit::CompilerOptions& options,
              std::size_t examples);

  Source source;
  std::vector<std::uint32_t> entity_inputs;
  std::size_t input_count;
  // Those of '$rows'. If the source is collected, `finish` makes them those of its log.
  std::vector<FoldColumn> columns;
  std::vector<Feed> feeds;
  std::vector<Cut> cuts;
  std::vector<Window> windows;
  std::vector<FormulaOutput> outputs;
  PlainReads plain_reads;
  std::uint32_t total_count = 0;
  TotalPlaces all_places;
  // By log: the cells of an entry.
  std::vector<std::size_t> entry_widths;

  // Null if the feeds ask the linked tables themselves.
  std::unique_ptr<LinkConditions> links;
  std::unique_ptr<FoldPlan> plan;
  // One of these, unless the source has no goals.
  const RangeIndex* index = nullptr;
  std::unique_ptr<FoldPlan> collection;
  // The columns of the source that it logs. The first is the time.
  std::vector<std::uint32_t> collected;

 private:
  std::uint32_t place_of(Feed& feed, wam::AccumulatorKind kind, std::vector<Cell> arguments);
  Feed& feed_for(const Aggregate& aggregate);
  std::uint32_t cut_for(const Bound& bound, bool is_after);
  std::uint32_t window_for(const Aggregate& aggregate);
  std::vector<Cell> key_for(std::span<const Cell> terms) const;
  void sort_totals();
  void decide_links(TableCatalog& tables, WorkerPool& workers, std::size_t examples);
  void plan_feeds(TableCatalog& tables, const cfjit::CompilerOptions& options);
  void plan_collection(TableCatalog& tables, const cfjit::CompilerOptions& options);
};

}  // namespace hotpack::runtime
