#include "runtime/learn/features/frequent_queries.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "hotpack/subsumption.hpp"
#include "runtime/learn/models/path.hpp"

namespace hotpack {

std::string Features::text() const {
  std::string text = schema.is_empty() || !schema.is_applied ? "" : ":- " + schema.fact_text();
  for (std::size_t at = 0; at < queries.size(); ++at)
    text += fmt::format("{}  % covers {} of {}\n", queries[at].clause_text(), supports[at], examples.size());
  return text;
}

namespace learn {
namespace {

std::size_t min_support_of(const FeatureOptions& options, const Settings& settings, std::size_t examples) {
  constexpr double kUsualShare = 0.1;
  // 0.07 * 100 is a little more than 7.
  constexpr double kRoundingError = 1e-9;
  const double share =
      options.min_share.value_or(options.min_count ? 0 : settings.method.min_support.value_or(kUsualShare));
  if (std::isnan(share) || share < 0 || share > 1)
    throw Error(fmt::format("the least support must be a share from 0 to 1, and {} is not", share));
  const auto count =
      static_cast<std::size_t>(std::ceil((share * static_cast<double>(examples)) - kRoundingError));
  return std::max({count, options.min_count.value_or(0), std::size_t{1}});
}

Lattice::Options frequent_options(const FeatureOptions& options, const Settings& settings,
                                  std::size_t examples) {
  constexpr std::size_t kUsualLength = 3;
  // A frequent constant is then expected so often that missing it is out of the question.
  constexpr std::size_t kExpectedInSample = 100;
  const std::size_t support = min_support_of(options, settings, examples);
  const std::size_t length = options.max_length.value_or(
      settings.method.max_length.value_or(settings.method.max_refinements ? SIZE_MAX : kUsualLength));
  ConstantLimits constants{.support = support};
  constants.examples = std::max(constants.examples, kExpectedInSample * examples / support);
  return {.min_support = support,
          .max_length = length,
          .first_constants = constants,
          .later_constants = constants};
}

// Keeps one query of each set that subsume each other: the shortest, or else the first.
class Representatives {
 public:
  // Shorter ones must come first. `row` is the same for queries that cover the same.
  bool is_new(const Term& query, Lattice::RowId row) {
    const Term reduced = reduce_clause(query);
    // Equivalent queries reduce to the same goals, but for their order and the names of their variables.
    std::uint64_t outline = 0;
    for (const Term& goal : reduced.arguments().back().conjuncts())
      outline += terms_.outline(terms_.add(goal, names_));
    std::vector<Term>& alike = kept_[{row, outline}];
    const auto is_equivalent = [&](const Term& other) {
      return subsumes(other, reduced) && subsumes(reduced, other);
    };
    if (std::ranges::any_of(alike, is_equivalent)) return false;
    alike.push_back(reduced);
    return true;
  }

 private:
  TermTable terms_;
  std::vector<std::string> names_;
  HashMap<std::pair<Lattice::RowId, std::uint64_t>, std::vector<Term>> kept_;
};

void refine_levels(Lattice& lattice, const Settings& settings, const FeatureOptions& options,
                   std::size_t levels) {
  constexpr std::size_t kUsualQueries = 2'000'000;
  constexpr std::size_t kMostRowBytes = std::size_t{4} << 30;
  const std::size_t most = settings.method.max_queries.value_or(kUsualQueries);
  const auto refuse = [](const std::string& what) {
    throw Error(fmt::format("{}; ask for more support or shorter queries", what));
  };
  for (std::size_t level = 0, first = 0; level < levels && first < lattice.queries().size(); ++level) {
    std::vector<Lattice::QueryId> parents(lattice.queries().size() - first);
    std::iota(parents.begin(), parents.end(), std::exchange(first, lattice.queries().size()));
    lattice.refine(parents, most + 1, [&] {
      if (lattice.tested() > most)
        refuse(fmt::format("there are more than {} queries to test, which is the setting max_queries", most));
      if (lattice.row_bytes() > kMostRowBytes) refuse("the answers of the frequent queries exceed 4 GB");
      // Each level is taken to cost more than all before it.
      if (options.on_progress)
        options.on_progress(std::exp2(static_cast<double>(level) - static_cast<double>(levels)));
    });
  }
}

}  // namespace

Features frequent_queries(KnowledgeBase& knowledge, const Settings& settings, const Dataset& data,
                          Refiner& refiner, const FeatureOptions& options, UndecidedTally& undecided) {
  const Lattice::Options limits = frequent_options(options, settings, data.examples.size());
  Lattice lattice(knowledge, refiner, data.examples, limits, undecided);
  refine_levels(lattice, settings, options,
                options.max_length.value_or(settings.method.max_refinements.value_or(limits.max_length)));

  std::vector<Lattice::QueryId> found(lattice.queries().size() - 1);
  std::iota(found.begin(), found.end(), 1);
  std::ranges::stable_sort(found, {},
                           [&](Lattice::QueryId query) { return lattice.queries()[query].length; });
  Features features{{}, {}, data.examples};
  Representatives representatives;
  for (const Lattice::QueryId id : found) {
    knowledge.check_cancelled();
    Term query = tree::query_of(data.target.head, lattice.goals_of(id));
    if (!representatives.is_new(query, lattice.queries()[id].row)) continue;
    features.queries.push_back(std::move(query));
    features.supports.push_back(lattice.support(id));
  }
  if (options.on_progress) options.on_progress(1);
  return features;
}

}  // namespace learn
}  // namespace hotpack
