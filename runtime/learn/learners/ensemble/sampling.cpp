// Which examples, and which tests, each tree of an ensemble gets to see.
#include "runtime/learn/learners/ensemble/ensemble.hpp"

namespace hotpack::learn {
namespace {

// The chance of coming to each query by going down from the start at random: first the modes of a step are
// picked, and then one of their candidates.
std::vector<double> chances_of_queries(const Lattice& lattice) {
  const std::span<const Lattice::Query> queries = lattice.queries();
  HashMap<std::pair<Lattice::QueryId, decltype(Step::declarations)>, double> candidates;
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
  const std::vector<double> ascending = sorted_by(chances, std::identity());
  std::vector<double> sums(ascending.size());
  std::partial_sum(ascending.begin(), ascending.end(), sums.begin());
  std::size_t last = chances.size() - 1;
  for (; last > 0 && total * ascending[last] > sums[last]; --last) --total;
  for (double& chance : chances) chance *= total / sums[last];
}

}  // namespace

Subsampler::Subsampler(const Problem& problem)
    : size(problem.data.examples.size()),
      strata(std::max<std::size_t>(problem.data.target.classes.size(), 1)) {
  constexpr double kShare = 0.7;
  constexpr double kMostOutnumbering = 5;
  constexpr double kAlwaysDrawn = 1000;
  constexpr double kMostDrawn = 50'000;
  const Dataset& data = problem.data;
  for (const ExampleNumber example : data.ranked())
    strata[data.is_regression() ? 0 : data.class_of(example)].examples.push_back(
        std::ranges::lower_bound(data.examples, example) - data.examples.begin());
  const bool is_balanced = problem.settings.class_weight == ClassWeight::Balanced;
  for (auto& [examples, drawn, correction] : strata) {
    const auto count = static_cast<double>(examples.size());
    const double others = static_cast<double>(size) - count;
    const double most =
        others > 0 ? std::clamp(kMostOutnumbering * kShare * others, kAlwaysDrawn, kMostDrawn) : kMostDrawn;
    drawn = static_cast<std::size_t>(std::ceil(std::min(kShare * count, most)));
    if (drawn > 0) correction = ratio(is_balanced ? ratio(size, strata.size()) : count, drawn);
  }
}

// Floyd's way to draw without replacement.
Bits Subsampler::draw(Random& random) const {
  Bits chosen(words_for(size));
  for (const auto& [examples, drawn, correction] : strata) {
    for (std::size_t last = examples.size() - drawn; last < examples.size(); ++last) {
      const std::uint32_t example = examples[random.below(last + 1)];
      set_bit(chosen, has_bit(chosen, example) ? examples[last] : example);
    }
  }
  return chosen;
}

TestPool::TestPool(const Lattice& lattice) {
  const std::vector<double> of_query = chances_of_queries(lattice);
  for (const Lattice::Row& row : lattice.rows()) {
    rows.emplace_back(row.bits);
    double likeliest = 0;
    for (const Lattice::QueryId query : row.queries) likeliest = std::max(likeliest, of_query[query]);
    // Below 1, it leaves the long queries some chance.
    constexpr double kPower = 0.8;
    chances.push_back(std::pow(likeliest, kPower));
  }
  // Few examples can tell only few tests apart. Of a small pool a tree gets all, and of a larger one not the
  // same as the next tree.
  constexpr double kMostDrawn = 2000;
  constexpr double kAlwaysDrawn = 20;
  constexpr double kShareOfPool = 0.7;
  const double fitting =
      std::min(static_cast<double>(lattice.support(0)), kShareOfPool * static_cast<double>(rows.size()));
  scale_to(chances, std::min(kAlwaysDrawn + fitting, kMostDrawn));
}

std::vector<TestRow> TestPool::draw(Random& random) const {
  std::vector<TestRow> tests;
  for (std::uint32_t test = 0; test < rows.size(); ++test) {
    if (random.happens(chances[test])) tests.push_back({test, rows[test]});
  }
  return tests;
}

}  // namespace hotpack::learn
