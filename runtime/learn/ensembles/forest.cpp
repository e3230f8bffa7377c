// A random forest: each tree is fitted to the target by itself.
#include "runtime/learn/ensembles/round.hpp"

namespace hotpack::learn {

void grow_forest(Round& round) {
  constexpr std::size_t kAtOnce = 32;
  const Dataset& data = round.tests.data;
  for (const Subsampler::Stratum& stratum : round.examples.strata)
    round.base.push_back(data.is_regression() ? data.mean() : rounded(stratum.correction));
  const std::vector<Derivatives> derivatives = derivatives_at(data, round.base.front());
  const auto labels = data.is_regression() ? std::nullopt : std::optional(ClassLabels(data));
  const auto grow_one = [&](std::size_t /*number*/, BitRow examples, Random& random) {
    const auto grow = [&](Criterion&& criterion) {
      return round.tests.grow_for_forest(round, criterion, examples, random);
    };
    if (!labels) return grow(GradientCriterion({derivatives}));
    return data.weight_of.empty() ? grow(EntropyCriterion(*labels)) : grow(WeightedEntropyCriterion(data));
  };
  while (!round.is_done()) round.add_trees(kAtOnce, grow_one);
}

}  // namespace hotpack::learn
