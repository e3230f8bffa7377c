#include "runtime/learn/ensembles/sampling.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace hotpack::learn {
namespace {

// The chance of coming to each query by going down from the start at random: first the modes of a step are
// picked, and then one of their candidates.
std::vector<double> chances_of_queries(const Lattice& lattice) {
  const std::span<const Lattice::Query> queries = lattice.queries();
  HashMap<std::pair<Lattice::QueryId, decltype(Candidate::declarations)>, double> candidates;
  std::vector<double> kinds(queries.size());
  for (const Lattice::Query& query : queries.subspan(1))
    kinds[query.parent] += candidates[{query.parent, query.step.declarations}]++ == 0 ? 1 : 0;
  std::vector<double> chances{1};
  for (const Lattice::Query& query : queries.subspan(1))
    chances.push_back(chances[query.parent] / kinds[query.parent] /
                      candidates[{query.parent, query.step.declarations}]);
  return chances;
}

// Makes them add up to `total`, where none counts as more than 1.
void scale_to(std::vector<double>& chances, double total) {
  std::vector<double> ascending = chances;
  std::ranges::sort(ascending);
  std::vector<double> sums(ascending.size());
  std::partial_sum(ascending.begin(), ascending.end(), sums.begin());
  std::size_t last = chances.size() - 1;
  for (; last > 0 && total * ascending[last] > sums[last]; --last) --total;
  for (double& chance : chances) chance *= total / sums[last];
}

}  // namespace

TrainingSet::TrainingSet(const Dataset& data, const ExampleList& examples)
    : size_(examples.size()), strata_(std::max<std::size_t>(data.target.classes.size(), 1)) {
  for (std::uint32_t place = 0; place < size_; ++place) {
    if (data.is_regression()) value_of_.push_back(data.value_of[examples[place]]);
    if (!data.is_regression()) class_of_.push_back(data.class_of[examples[place]]);
    strata_[data.is_regression() ? 0 : class_of_.back()].examples.push_back(place);
  }
  constexpr double kShare = 0.7;
  constexpr double kMostOutnumbering = 5;
  constexpr double kAlwaysDrawn = 1000;
  constexpr double kMostDrawn = 50'000;
  for (Stratum& stratum : strata_) {
    if (!data.rank_of.empty())
      std::ranges::sort(stratum.examples, {},
                        [&](std::uint32_t place) { return data.rank_of[examples[place]]; });
    const auto count = static_cast<double>(stratum.examples.size());
    const double others = static_cast<double>(size_) - count;
    const double most =
        others > 0 ? std::clamp(kMostOutnumbering * kShare * others, kAlwaysDrawn, kMostDrawn) : kMostDrawn;
    stratum.drawn = static_cast<std::size_t>(std::ceil(std::min(kShare * count, most)));
  }
}

Ensemble::Summary TrainingSet::summary(BitRow examples) const {
  Ensemble::Summary summary{.counts = std::vector<std::size_t>(is_regression() ? 0 : outputs())};
  runtime::for_each_bit(examples, [&](std::size_t place) {
    ++summary.examples;
    if (is_regression()) {
      summary.mean += (value_of_[place] - summary.mean) / static_cast<double>(summary.examples);
    } else {
      ++summary.counts[class_of_[place]];
    }
  });
  return summary;
}

// Floyd's way to draw without replacement.
Bits TrainingSet::draw(Random& random) const {
  Bits chosen(runtime::words_for(size_));
  for (const auto& [examples, drawn] : strata_) {
    for (std::size_t last = examples.size() - drawn; last < examples.size(); ++last) {
      const std::uint32_t example = examples[random.below(last + 1)];
      runtime::set_bit(chosen, runtime::has_bit(chosen, example) ? examples[last] : example);
    }
  }
  return chosen;
}

double TrainingSet::correction(std::size_t place, bool balanced) const {
  const auto& [examples, drawn] = strata_[place];
  if (drawn == 0) return 1;
  const double even = static_cast<double>(size_) / static_cast<double>(outputs());
  return (balanced ? even : static_cast<double>(examples.size())) / static_cast<double>(drawn);
}

TestPool::TestPool(const Lattice& lattice) {
  const std::vector<double> of_query = chances_of_queries(lattice);
  for (const Lattice::Row& row : lattice.rows()) {
    rows_.emplace_back(row.bits);
    double likeliest = 0;
    for (const Lattice::QueryId query : row.queries) likeliest = std::max(likeliest, of_query[query]);
    // Below 1, it leaves the long queries some chance.
    constexpr double kPower = 0.8;
    chances_.push_back(std::pow(likeliest, kPower));
  }
  // Few examples can tell only few tests apart. Of a small pool a tree gets all, and of a larger one not the
  // same as the next tree.
  constexpr double kMostDrawn = 2000;
  constexpr double kAlwaysDrawn = 20;
  constexpr double kShareOfPool = 0.7;
  const double fitting = std::min(static_cast<double>(lattice.examples().size()),
                                  kShareOfPool * static_cast<double>(rows_.size()));
  scale_to(chances_, std::min(kAlwaysDrawn + fitting, kMostDrawn));
}

std::vector<std::uint32_t> TestPool::draw(Random& random) const {
  std::vector<std::uint32_t> tests;
  for (std::uint32_t test = 0; test < rows_.size(); ++test) {
    if (random.happens(chances_[test])) tests.push_back(test);
  }
  return tests;
}

}  // namespace hotpack::learn
