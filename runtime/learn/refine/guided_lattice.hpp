// Decides which queries of a lattice to refine, so that its rows make good tests for an ensemble.
#pragma once

#include "runtime/learn/refine/lattice.hpp"

namespace hotpack::learn {

class GuidedLattice {
 public:
  // `on_batch` is called before each batch. Without `most_queries`, that goes by the number of examples.
  GuidedLattice(const Problem& problem, const Refiner& refiner, std::optional<std::size_t> most_queries,
                std::function<void()> on_batch);

  const Lattice& lattice() const { return lattice_; }
  // The share that is used up: of the queries that it may test, or of the rows that it may keep.
  double spent() const;

  // Both go on until so much is spent, and return whether there was anything to refine.
  bool refine_shortest(double until);
  // `gains` says by row how much use each has been.
  bool refine_most_useful(std::span<const double> gains, double until);

 private:
  using QueryId = Lattice::QueryId;

  bool is_first_of_row(QueryId query) const;
  bool is_worth_refining(QueryId query) const;
  std::vector<QueryId> shortest_unrefined() const;
  void refine(std::span<const QueryId> parents, double until);

  Lattice lattice_;
  std::size_t most_queries_;
  std::function<void()> on_batch_;
  // As far as they have been answered.
  std::size_t tested_ = 0;
};

}  // namespace hotpack::learn
