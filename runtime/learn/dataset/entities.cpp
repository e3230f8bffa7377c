// The numbers of entities only name them. So examples with the same number are much more alike than those
// with neighbouring numbers, which is not so for a measure such as an age.
#include "runtime/learn/dataset/entities.hpp"

#include <cmath>
#include <random>
#include <unordered_map>

namespace hotpack::learn {
namespace {

// The examples' values in one column.
struct ExampleColumn {
  std::vector<double> values;
  // Then they are the numbers of its distinct terms.
  bool is_category;

  double distance(std::size_t one, std::size_t other) const {
    const double apart = std::abs(values[one] - values[other]);
    return is_category ? std::min(apart, 1.0) : apart;
  }
};

ExampleColumn example_column(std::span<const Term> examples, std::size_t place, bool is_quantity) {
  const bool is_category =
      !is_quantity || !std::ranges::all_of(examples, [&](const Term& one) { return one[place].is_number(); });
  std::unordered_map<Term, double> numbers;
  const auto value_in = [&](const Term& one) {
    return is_category ? numbers.try_emplace(one[place], numbers.size()).first->second
                       : one[place].as_double().value_or(0);
  };
  return {transformed(examples, value_in), is_category};
}

// Pairs of examples that follow each other when they are sorted by one column.
struct Neighbours {
  using Pairs = std::vector<std::pair<std::size_t, std::size_t>>;

  Pairs with_same_number;
  Pairs with_next_number;
};

// Empty unless the column has many whole numbers, most of which repeat, and none of which is common.
std::optional<Neighbours> neighbours_by(std::span<const Term> examples, std::size_t place) {
  constexpr std::size_t kFewValues = 10;
  // Examples with one number are taken in no order of the file's, which may be sorted by another column.
  std::mt19937 random(examples.size());
  std::vector<std::tuple<double, std::uint64_t, std::size_t>> sorted;
  sorted.reserve(examples.size());
  for (std::size_t at = 0; at < examples.size(); ++at) {
    const std::optional<double> number = examples[at][place].as_double();
    if (number && *number != std::floor(*number)) return std::nullopt;
    if (number) sorted.emplace_back(*number, random(), at);
  }
  std::ranges::sort(sorted);
  Neighbours pairs;
  for (std::size_t at = 1, run = 1; at < sorted.size(); ++at) {
    const bool is_same = std::get<0>(sorted[at - 1]) == std::get<0>(sorted[at]);
    run = is_same ? run + 1 : 1;
    if (4 * run > examples.size()) return std::nullopt;
    (is_same ? pairs.with_same_number : pairs.with_next_number)
        .emplace_back(std::get<2>(sorted[at - 1]), std::get<2>(sorted[at]));
  }
  const bool are_many = pairs.with_next_number.size() >= kFewValues - 1;
  const bool do_repeat = pairs.with_same_number.size() >= std::max(kFewValues, examples.size() / kFewValues);
  return are_many && do_repeat ? std::optional(std::move(pairs)) : std::nullopt;
}

// Of the distances in a sample of the pairs, since each column is tried against all others.
struct DistanceSample {
  DistanceSample(const ExampleColumn& column, const Neighbours::Pairs& pairs) {
    constexpr std::size_t kEnough = 256;
    const std::size_t step = 1 + (pairs.size() / kEnough);
    for (std::size_t at = 0; at < pairs.size(); at += step) {
      const double distance = column.distance(pairs[at].first, pairs[at].second);
      count += 1;
      changes += distance > 0 ? 1 : 0;
      sum += distance;
      squares += distance * distance;
    }
  }

  double mean() const { return sum / count; }
  double variance() const { return std::max(0.0, (squares / count) - (mean() * mean())); }

  double count = 0;
  double changes = 0;
  double sum = 0;
  double squares = 0;
};

// Whether a column changes far less within a number than from one to the next, and not by chance.
bool goes_with_numbers(const ExampleColumn& column, const Neighbours& pairs) {
  // Fewer are the thresholds of a measure.
  constexpr double kFewChanges = 4;
  constexpr double kStandardErrors = 4;
  const DistanceSample same(column, pairs.with_same_number);
  const DistanceSample next(column, pairs.with_next_number);
  const double error = std::sqrt(same.variance() / std::min(same.count, next.count));
  return next.changes >= kFewChanges &&
         next.mean() > same.mean() + std::max(same.mean(), kStandardErrors * error);
}

}  // namespace

std::optional<std::size_t> entity_column(const Schema::Table& table, std::span<const Term> examples,
                                         std::vector<double> targets, bool are_classes) {
  const ExampleColumn of_targets{std::move(targets), are_classes};
  std::vector<std::pair<std::size_t, ExampleColumn>> features;
  for (std::size_t place = 0; place < table.columns.size(); ++place) {
    const Schema::Role role = table.columns[place].role;
    if (role == Schema::Role::Quantity || role == Schema::Role::Category)
      features.emplace_back(place, example_column(examples, place, role == Schema::Role::Quantity));
  }
  // What an entity keeps, such as its age, may pass too, but fewer columns go with that, and it has fewer
  // values.
  std::optional<std::size_t> best;
  std::pair<std::size_t, std::size_t> best_score;
  for (const auto& [place, column] : features) {
    const std::optional<Neighbours> pairs = neighbours_by(examples, place);
    if (!pairs) continue;
    std::size_t evidence = goes_with_numbers(of_targets, *pairs) ? 2 : 0;
    for (const auto& [other, values] : features)
      evidence += other != place && goes_with_numbers(values, *pairs) ? 1 : 0;
    const std::size_t numbers = pairs->with_next_number.size() + 1;
    // A few numbers that go with just one column are the codes of a category.
    const std::size_t needed = numbers * numbers >= examples.size() ? 1 : 2;
    const std::pair score(evidence, numbers);
    if (evidence < needed || score <= best_score) continue;
    best = place;
    best_score = score;
  }
  return best;
}

}  // namespace hotpack::learn
