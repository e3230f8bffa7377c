#include "runtime/learn/ensembles/sampling.hpp"

namespace hotpack::learn {
namespace {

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

Subsampler::Subsampler(const Dataset& data, const ExampleList& held_out, ClassWeight class_weight)
    : size(data.examples.size()), strata(std::max<std::size_t>(data.target.classes.size(), 1)) {
  constexpr double kShare = 0.7;
  constexpr double kMostOutnumbering = 5;
  constexpr double kAlwaysDrawn = 1000;
  constexpr double kMostDrawn = 150'000;
  for (const ExampleNumber example : data.ranked()) {
    if (std::ranges::binary_search(held_out, example)) continue;
    Stratum& stratum = strata[data.is_regression() ? 0 : data.class_of(example)];
    stratum.examples.push_back(data.place_of(example));
    stratum.weight += data.weight(example);
  }
  const auto all = static_cast<double>(size - held_out.size());
  for (auto& [examples, drawn, weight, correction] : strata) {
    const auto count = static_cast<double>(examples.size());
    const double others = all - count;
    const double most =
        others > 0 ? std::clamp(kMostOutnumbering * kShare * others, kAlwaysDrawn, kMostDrawn) : kMostDrawn;
    drawn = static_cast<std::size_t>(std::ceil(std::min(kShare * count, most)));
    if (drawn == 0) continue;
    const double wanted = class_weight == ClassWeight::Balanced ? ratio(all, strata.size()) : weight;
    weight = weight / count * static_cast<double>(drawn);
    correction = wanted / weight;
  }
}

// Floyd's way to draw without replacement.
Bits Subsampler::draw(Random& random) const {
  Bits chosen(words_for(size));
  for (const auto& [examples, drawn, weight, correction] : strata) {
    for (std::size_t last = examples.size() - drawn; last < examples.size(); ++last) {
      const std::uint32_t example = examples[random.below(last + 1)];
      set_bit(chosen, has_bit(chosen, example) ? examples[last] : example);
    }
  }
  return chosen;
}

TestRows::TestRows(std::vector<BitRow> covered, std::vector<double> preferences, std::size_t examples)
    : rows(std::move(covered)), chances(std::move(preferences)) {
  // Few examples can tell only few tests apart. Of a small pool a tree gets all, and of a larger one not the
  // same as the next tree.
  constexpr double kMostDrawn = 2000;
  constexpr double kAlwaysDrawn = 20;
  constexpr double kShareOfPool = 0.7;
  const double fitting =
      std::min(static_cast<double>(examples), kShareOfPool * static_cast<double>(rows.size()));
  if (!rows.empty()) scale_to(chances, std::min(kAlwaysDrawn + fitting, kMostDrawn));
}

std::vector<TestRow> TestRows::draw(Random& random) const {
  std::vector<TestRow> tests;
  for (std::uint32_t test = 0; test < rows.size(); ++test) {
    if (random.happens(chances[test])) tests.push_back({test, rows[test]});
  }
  return tests;
}

}  // namespace hotpack::learn
