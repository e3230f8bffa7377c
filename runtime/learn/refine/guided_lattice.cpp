#include "runtime/learn/refine/guided_lattice.hpp"

namespace hotpack::learn {
namespace {

// About so many queries are tested for each that covers a new set of examples.
constexpr std::size_t kQueriesPerRow = 20;

Lattice::Options options_for_tests(const Settings& settings, std::size_t examples) {
  constexpr std::size_t kUsualLength = 10;
  // A rarer query would hardly be met again, and would take the place of a better one.
  constexpr std::size_t kExamplesPerSupport = 3000;
  constexpr std::size_t kFewExamples = 50;
  const std::size_t support =
      std::max<std::size_t>(examples / kExamplesPerSupport, examples > kFewExamples ? 2 : 1);
  return {.min_support = std::max(support, settings.minimal_cases.value_or(1)),
          .max_length = settings.max_length.value_or(kUsualLength),
          .stays_linked = true,
          // There are thousands of contexts to find constants in.
          .later_constants = {.examples = 100, .values = 30}};
}

}  // namespace

GuidedLattice::GuidedLattice(const Problem& problem, const Refiner& refiner,
                             std::optional<std::size_t> most_queries, std::function<void()> on_batch)
    : lattice_(problem, refiner, options_for_tests(problem.settings, problem.data.examples.size())),
      most_queries_(
          most_queries.value_or(kQueriesPerRow * std::clamp<std::size_t>(lattice_.support(0), 3000, 10'000))),
      on_batch_(std::move(on_batch)) {}

double GuidedLattice::spent() const {
  constexpr double kMostRowBytes = 1e9;
  const std::size_t queries = std::max(tested_, kQueriesPerRow * (lattice_.rows().size() - 1));
  return std::max(ratio(queries, most_queries_), ratio(lattice_.row_bytes(), kMostRowBytes));
}

bool GuidedLattice::refine_shortest(double until) {
  do {
    const std::vector<QueryId> open = shortest_unrefined();
    if (open.empty()) return false;
    refine(open, until);
  } while (spent() < until);
  return true;
}

bool GuidedLattice::refine_most_useful(std::span<const double> gains, double until) {
  // Each further query of a row is less likely to lead anywhere new.
  constexpr double kDiscount = 0.25;
  std::vector<std::pair<double, QueryId>> rated;
  for (std::size_t row = 0; row < gains.size(); ++row) {
    double gain = gains[row];
    for (const QueryId query : lattice_.rows()[row].queries) {
      if (gain > 0 && is_worth_refining(query)) rated.emplace_back(-gain, query);
      gain *= kDiscount;
    }
  }
  if (rated.empty()) return refine_shortest(until);
  std::ranges::sort(rated);
  refine(transformed(rated, &std::pair<double, QueryId>::second), until);
  return true;
}

bool GuidedLattice::is_first_of_row(QueryId query) const {
  return lattice_.rows()[lattice_.queries()[query].row].queries.front() == query;
}

// A query that covers the same as an earlier one leads somewhere new only by a variable that it brings in.
bool GuidedLattice::is_worth_refining(QueryId query) const {
  return lattice_.can_refine(query) &&
         (is_first_of_row(query) || !lattice_.queries()[query].step.types.empty());
}

// The most frequent first.
std::vector<Lattice::QueryId> GuidedLattice::shortest_unrefined() const {
  std::vector<QueryId> open;
  std::uint32_t shortest = UINT32_MAX;
  for (QueryId query = 0; query < lattice_.queries().size(); ++query) {
    const std::uint32_t length = lattice_.queries()[query].length;
    if (length > shortest || !is_worth_refining(query)) continue;
    if (std::exchange(shortest, length) > length) open.clear();
    open.push_back(query);
  }
  std::ranges::sort(open, {}, [&](QueryId query) {
    return std::tuple(!is_first_of_row(query), SIZE_MAX - lattice_.support(query), query);
  });
  return open;
}

void GuidedLattice::refine(std::span<const QueryId> parents, double until) {
  // What a query costs shows only afterwards, so the search goes by what they have cost so far.
  constexpr double kLeastGrowth = 1.01;
  constexpr double kMostGrowth = 4;
  do {
    const double growth = std::clamp(until / spent(), kLeastGrowth, kMostGrowth);
    lattice_.refine(parents, static_cast<std::size_t>(static_cast<double>(tested_) * growth) + 1, on_batch_);
    tested_ = lattice_.tested();
  } while (spent() < until && lattice_.can_refine(parents.back()));
}

}  // namespace hotpack::learn
