// A random forest: each tree is fitted to the target by itself.
#include "runtime/learn/learners/ensemble/ensemble.hpp"

namespace hotpack::learn {
namespace {

void grow_forest(Round& round) {
  constexpr std::size_t kAtOnce = 32;
  const Dataset& data = round.task.data;
  for (const Subsampler::Stratum& stratum : round.examples.strata)
    round.base.push_back(data.is_regression() ? data.mean() : rounded(stratum.correction));
  const std::vector<Derivatives> derivatives = derivatives_at(data, round.base.front());
  const auto labels = data.is_regression() ? std::nullopt : std::optional(ClassLabels(data));
  const auto tries = static_cast<std::size_t>(std::ceil(std::sqrt(round.tests.rows.size())));
  const auto grow_one = [&](std::size_t /*number*/, BitRow examples, std::span<const TestRow> tests,
                            Random& random) {
    const auto grow = [&](Criterion&& criterion) {
      return grow_tree({criterion, round.minimal_cases(1), round.task.settings.max_depth.value_or(SIZE_MAX),
                        nullptr, &random, tries},
                       examples, tests);
    };
    return labels ? grow(EntropyCriterion(*labels)) : grow(GradientCriterion(derivatives, {}));
  };
  while (!round.is_done()) round.add_trees(kAtOnce, grow_one);
}

}  // namespace

Model fit_forest(const Task& task) { return fit_ensemble(task, Method::Forest, grow_forest); }

}  // namespace hotpack::learn
