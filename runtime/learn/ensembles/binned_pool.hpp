// Numeric features, and tests that only hold, as columns of bins.
#pragma once

#include "runtime/learn/ensembles/round.hpp"
#include "runtime/learn/trees/histogram_grower.hpp"

namespace hotpack::learn {

struct BinnedTest {
  // Only its goals, value and description.
  Ensemble::Test test;
  BinnedColumn column;
};

// Evaluates them on the data's examples. Their thresholds come from the first `sampled` of those by rank.
std::vector<BinnedTest> binned(Evaluator& engine, const Dataset& data, std::span<const Ensemble::Test> tests,
                               std::size_t most_bins, std::size_t sampled);

// By test: its bins. The thresholds of the trees are bins too.
class BinOutcomes final : public Outcomes {
 public:
  BinOutcomes(std::vector<const BinnedColumn::Bin*> of_tests, std::size_t example_count)
      : Outcomes(example_count), bins(std::move(of_tests)) {}
  void send_down(const Ensemble::Member& tree, std::size_t block, Visit visit) const override;

  std::vector<const BinnedColumn::Bin*> bins;
};

class BinnedPool final : public TestPool {
 public:
  // The tests must outlive it.
  BinnedPool(const Dataset& examples, std::vector<const BinnedTest*> tests, Method method);

  std::size_t size() const override { return tests_.size(); }
  const Outcomes& outcomes() const override { return outcomes_; }
  GrownTree grow_boosted(const Round& round, const Gradients& gradients, BitRow examples,
                         Random& random) const override;
  GrownTree grow_for_forest(const Round& round, Criterion& criterion, BitRow examples,
                            Random& random) const override;
  Ensemble assembled(const Round& round, const Votes& predicted) const override;

  TreeLimits boosting_limits(const Settings& settings) const;

 private:
  // A forest's node tries a few cuts at random, and so has each as a row of bits.
  struct CutRow {
    std::uint32_t test;
    Ensemble::Cut cut;
    Bits bits;
  };

  CutRow row_of(std::uint32_t test, Ensemble::Cut cut) const;
  void make_rows();

  std::vector<const BinnedTest*> tests_;
  BinOutcomes outcomes_;
  std::vector<CutRow> cut_rows_;
  std::optional<TestRows> rows_;
};

}  // namespace hotpack::learn
