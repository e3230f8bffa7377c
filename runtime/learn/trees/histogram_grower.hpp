// Grows a boosted tree on numeric features as LightGBM does (Ke and others, 2017): from histograms of the
// gradients, always at the leaf that gains most, and with a side for missing values. The thresholds of its
// cuts are bins.
#pragma once

#include "runtime/learn/trees/bins.hpp"
#include "runtime/learn/trees/grower.hpp"

namespace hotpack::learn {

struct TestColumn {
  std::uint32_t test;
  const BinnedColumn* column;
};

struct TreeLimits {
  std::size_t leaves;
  std::size_t depth;
  // In each branch of a test.
  std::size_t minimal_cases;
};

GrownTree grow_by_histograms(const Gradients& gradients, const TreeLimits& limits, BitRow examples,
                             std::span<const TestColumn> tests);

// By test: what its best cut of all the examples gains, in units of what a given cut gains by chance.
std::vector<double> significances(const Gradients& gradients, std::size_t minimal_cases,
                                  std::span<const TestColumn> tests);

}  // namespace hotpack::learn
