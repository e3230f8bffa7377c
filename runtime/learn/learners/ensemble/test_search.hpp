// Decides which queries of a lattice to refine, so that its rows make good tests for an ensemble.
// How far it gets depends on the data and on its limit, never on time.
#pragma once

#include "runtime/learn/learners/learner.hpp"
#include "runtime/learn/refine/lattice.hpp"

namespace hotpack::learn {

class TestSearch {
 public:
  // Of an ensemble's time, it takes about this share.
  static constexpr double kShareOfTime = 0.6;

  explicit TestSearch(const Task& task);

  const Lattice& lattice() const { return lattice_; }
  // The share that is used up: of the queries that it may test, or of the rows that it may keep.
  double spent() const;
  void report() const { progress_.report(kShareOfTime * std::min(spent(), 1.0)); }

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

  Progress& progress_;
  Refiner refiner_;
  Lattice lattice_;
  std::size_t most_queries_;
  // As far as they have been answered.
  std::size_t tested_ = 0;
};

}  // namespace hotpack::learn
