// Finds all the frequent queries, level by level, and keeps one of each set of equivalent ones.
#include "hotpack/subsumption.hpp"
#include "runtime/learn/learners/learner.hpp"
#include "runtime/learn/refine/lattice.hpp"

namespace hotpack {
namespace learn {
namespace {

Lattice::Options frequent_options(const FeatureOptions& options, const Settings& settings,
                                  std::size_t examples) {
  constexpr std::size_t kUsualLength = 3;
  // 0.07 * 100 is a little more than 7.
  constexpr double kRoundingError = 1e-9;
  // A frequent constant is then expected so often that missing it is out of the question.
  constexpr std::size_t kExpectedInSample = 100;
  const double share = options.min_share.value_or(options.min_count ? 0 : settings.minfreq);
  if (std::isnan(share) || share < 0 || share > 1)
    throw_error("the least support must be a share from 0 to 1, and {} is not", share);
  const auto count =
      static_cast<std::size_t>(std::ceil((share * static_cast<double>(examples)) - kRoundingError));
  ConstantLimits constants{.support = std::max({count, options.min_count.value_or(0), std::size_t{1}})};
  constants.examples = std::max(constants.examples, kExpectedInSample * examples / constants.support);
  const std::size_t length = options.max_length.value_or(
      settings.max_length.value_or(settings.warmr_maxdepth ? SIZE_MAX : kUsualLength));
  return {constants.support, length, false, constants, constants};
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

void refine_levels(const Task& task, Lattice& lattice, std::size_t levels) {
  constexpr std::size_t kUsualQueries = 2'000'000;
  constexpr std::size_t kMostRowBytes = std::size_t{4} << 30;
  const std::size_t most = task.settings.max_queries.value_or(kUsualQueries);
  const auto refuse = [](const std::string& what) {
    throw_error("{}; ask for more support or shorter queries", what);
  };
  for (std::size_t level = 0, first = 0; level < levels && first < lattice.queries().size(); ++level) {
    const auto parents = indices<Lattice::QueryId>(lattice.queries().size() - first, first);
    first = lattice.queries().size();
    lattice.refine(parents, most + 1, [&] {
      if (lattice.tested() > most)
        refuse(fmt::format("there are more than {} queries to test, which is the setting max_queries", most));
      if (lattice.row_bytes() > kMostRowBytes) refuse("the answers of the frequent queries exceed 4 GB");
      // Each level is taken to cost more than all before it.
      task.progress.report(std::exp2(-static_cast<double>(levels - level)));
    });
  }
}

}  // namespace

Features frequent_queries(const Task& task, const FeatureOptions& options) {
  const Target& target = task.data.target;
  const Refiner refiner = task.refiner();
  const Lattice::Options limits = frequent_options(options, task.settings, task.data.examples.size());
  Lattice lattice(task, refiner, limits);
  refine_levels(task, lattice,
                options.max_length.value_or(task.settings.warmr_maxdepth.value_or(limits.max_length)));
  Features features{{}, {}, task.data.examples};
  Representatives representatives;
  const auto length_of = [&](Lattice::QueryId query) { return lattice.queries()[query].length; };
  for (const Lattice::QueryId id :
       sorted_by(indices<Lattice::QueryId>(lattice.queries().size() - 1, 1), length_of)) {
    task.engine.check_cancelled();
    const Term query = query_of(target.head, lattice.goals_of(id));
    if (!representatives.is_new(query, lattice.queries()[id].row)) continue;
    features.queries.push_back(with_bounds(query, target.depth_limit));
    features.supports.push_back(lattice.support(id));
  }
  task.progress.report(1);
  return features;
}

}  // namespace learn

std::string Features::text() const {
  std::string text = schema.is_empty() || !schema.is_applied ? "" : ":- " + schema.fact_text();
  for (std::size_t at = 0; at < queries.size(); ++at)
    text += fmt::format("{}  % covers {} of {}\n", queries[at].clause_text(), supports[at], examples.size());
  return text;
}

}  // namespace hotpack
