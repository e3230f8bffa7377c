// One worker's share of a fold: it finds an entity's rows and windows, folds the rows, and evaluates the
// formulas.
#pragma once

#include "runtime/cover/aggregates/gathered_rows.hpp"
#include "runtime/cover/aggregates/segments.hpp"

namespace hotpack::runtime {

// One question to a fold.
struct Probe {
  // The inputs, and then the number of the model block.
  const Cell* inputs;
  // A row, in which each output has its column.
  Cell* results;
};

// What is worked out once for an entity with many rows or probes.
struct SharedTotals {
  static constexpr std::uint32_t kRowsPerBlock = 512;

  TotalsTree blocks;
  // As in Operands, for all the entity's probes.
  const double* distinct = nullptr;
  std::size_t distinct_stride = 0;
};

class Sweeper {
 public:
  Sweeper(const Fold& fold, Worker& worker, Cell missing);

  // What follows is about the entity of this probe.
  void start(const Probe& probe);
  // It lasts until the next is found.
  Entity find_entity();
  // For each probe, a range of rows for each window.
  void find_windows(const Entity& entity, std::span<const Probe> probes, Range* windows);
  // Fills in `totals`, which are zeros, and appends to the logs.
  void fold_rows(const Entity& entity, Range rows, double* totals);
  // With one cell that is fleeting if it lacks some entries.
  std::span<const Cell> log(std::size_t number) const;
  void clear_logs();

  // These write the results. The first takes all the entity's probes, and the second those from `first_probe`
  // on.
  void answer(const Entity& entity, std::span<const Probe> probes);
  void answer_some(const Entity& entity, std::span<const Probe> probes, std::span<const Range> windows,
                   const SharedTotals& shared, std::size_t first_probe);

  FoldPack& pack() { return pack_; }
  // By output: whether a result has been other than a small number or none.
  std::vector<std::uint8_t> has_terms;

 private:
  std::uint32_t position_of(const Fold::Cut& cut, const Entity& entity, const Cell* inputs);
  void fold_gathered(Range rows, double* totals);
  // Folds only the rows at its ends, and takes the totals of the whole blocks between them.
  void fold_by_blocks(const Entity& entity, Range rows, const TotalsTree& blocks, double* totals);
  void fold_segments(const Entity& entity, const TotalsTree* blocks);
  void evaluate(std::span<const Probe> probes, std::span<const Range> windows, const double* distinct,
                std::size_t distinct_stride);

  const Fold& fold_;
  Cell missing_;
  FoldPack pack_;
  std::optional<FoldPack> collector_;
  std::optional<RangeIndex> collected_;
  const Cell* inputs_ = nullptr;
  // The term '$key'(Input...), as an example.
  std::vector<Cell> key_cells_;
  Example key_;
  GatheredRows gathered_;
  std::vector<bool> are_logs_spoilt_;
  Calculator calculator_;
  Segments segments_;
  TotalsTree tree_;
  TupleNumbers tuples_;
  // These only save allocations.
  std::vector<std::uint32_t> positions_;
  std::vector<std::uint32_t> left_to_calculate_;
  std::vector<Range> windows_;
  std::vector<double> distinct_;
  std::vector<double> totals_;
  std::vector<const double*> totals_by_window_;
};

}  // namespace hotpack::runtime
