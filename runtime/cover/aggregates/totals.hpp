// Merges the totals of adjacent runs of rows. None is ever subtracted, so a row outside a window cannot touch
// its sum.
#pragma once

#include "wam/pack/accumulators.hpp"

namespace hotpack::runtime {

// From `begin` up to `end`.
using Range = wam::RowRange;

// Some accumulators, as the places of their totals.
class TotalPlaces {
 public:
  enum class Merge : std::uint8_t { Add, Raise, KeepBest };
  static Merge merge_of(wam::AccumulatorKind kind) {
    if (kind <= wam::AccumulatorKind::Sum) return Merge::Add;
    return kind <= wam::AccumulatorKind::Min ? Merge::Raise : Merge::KeepBest;
  }

  // It may be there already.
  void add(wam::AccumulatorKind kind, std::uint32_t place);
  // `into` may be `one`.
  void merge(const double* one, const double* other, double* into) const;

 private:
  struct Run {
    Merge merge;
    Range places;
  };

  // Ascending, and as few as can be.
  std::vector<Run> runs_;
};

// A segment tree: the totals of any range of its leaves take a few merges.
class TotalsTree {
 public:
  // All totals are then zero.
  void reset(std::size_t leaves, std::size_t total_count);
  double* leaf(std::size_t number) { return node(leaves_ + number); }
  // To be called when the leaves are filled in.
  void build(const TotalPlaces& places);
  void merge(Range leaves, const TotalPlaces& places, double* into) const;
  // Has their totals at those places. It is a node of the tree if one will do, and else `room`.
  const double* totals_of(Range leaves, const TotalPlaces& places, double* room) const;

 private:
  template <typename Visit>
  void for_each_node(Range leaves, Visit visit) const;
  double* node(std::size_t number) { return totals_.data() + (number * total_count_); }
  const double* node(std::size_t number) const { return totals_.data() + (number * total_count_); }

  std::size_t leaves_ = 0;
  std::size_t total_count_ = 0;
  // The children of node N are 2N and 2N + 1. Node 0 stays zero.
  std::vector<double> totals_;
};

}  // namespace hotpack::runtime
