// Shares the probes of a fold among the workers. One worker takes a small entity, and all work together on a
// large one. Invariant: where rows are cut and how totals are merged depends only on the probes, so a sum has
// the same bits on any number of threads.
#pragma once

#include "runtime/cover/aggregates/sweeper.hpp"

namespace hotpack::runtime {

class Sweep {
 public:
  Sweep(const Fold& fold, WorkerPool& workers, Cell missing)
      : fold_(fold), workers_(workers), missing_(missing), sweepers_(workers.size()) {}

  // It may throw Cancelled.
  void run(std::span<const Probe> probes);
  // Whether a result of this output has been other than a small number or none.
  bool has_terms(std::size_t output) const;
  // Made when first needed.
  Sweeper& sweeper(std::size_t worker);

 private:
  // The probes of each entity, which are in `grouped_`.
  std::vector<std::span<Probe>> group(std::span<const Probe> probes);
  std::size_t probes_per_piece() const;
  // Calls the job for each piece, with a sweeper that has been started on the probe's entity.
  void share(std::size_t pieces, const Probe& probe,
             const std::function<void(std::size_t piece, Sweeper& sweeper)>& job);
  void sweep_large(std::span<Probe> probes);
  // Returns the logs.
  std::vector<std::vector<Cell>> fold_blocks(const Entity& entity, const Probe& probe,
                                             const Segments& segments, TotalsTree& blocks);

  const Fold& fold_;
  WorkerPool& workers_;
  Cell missing_;
  std::vector<std::unique_ptr<Sweeper>> sweepers_;
  std::vector<Probe> grouped_;
};

}  // namespace hotpack::runtime
