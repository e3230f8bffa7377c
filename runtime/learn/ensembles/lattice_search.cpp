// Tests that hold or not, from a lattice of queries. It is first refined level by level, and then in rounds.
#include "runtime/learn/ensembles/test_search.hpp"
#include "runtime/learn/refine/guided_lattice.hpp"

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

// A language gives far more long queries than short ones, and some of those fit any labels. So a test is
// drawn by how simple it is.
TestRows rows_of(const Lattice& lattice) {
  // Below 1, it leaves the long queries some chance.
  constexpr double kPower = 0.8;
  const std::vector<double> of_query = chances_of_queries(lattice);
  const auto preference_for = [&](const Lattice::Row& row) {
    return std::pow(std::ranges::max(transformed(row.queries, [&](auto query) { return of_query[query]; })),
                    kPower);
  };
  return {transformed(lattice.rows(), [](const Lattice::Row& row) { return BitRow(row.bits); }),
          transformed(lattice.rows(), preference_for), lattice.support(0)};
}

// The rows of a lattice as it is now.
class LatticePool final : public TestPool {
 public:
  LatticePool(const Dataset& examples, const Lattice& lattice) : TestPool(examples), lattice_(lattice) {}

  std::size_t size() const override { return tests_.rows.size(); }
  const Outcomes& outcomes() const override { return outcomes_; }

  GrownTree grow_boosted(const Round& round, const Gradients& gradients, BitRow examples,
                         Random& random) const override {
    constexpr std::size_t kUsualDepth = 8;
    // A node tries one in so many of its tree's tests, or a few.
    constexpr std::size_t kTestsPerTry = 5;
    constexpr std::size_t kFewTries = 3;
    const std::vector<TestRow> drawn = tests_.draw(random);
    GradientCriterion criterion(gradients);
    return grow_tree({criterion, minimal_cases(round, 2), round.settings.max_depth.value_or(kUsualDepth),
                      nullptr, &random, std::max(drawn.size() / kTestsPerTry, kFewTries)},
                     examples, drawn);
  }

  GrownTree grow_for_forest(const Round& round, Criterion& criterion, BitRow examples,
                            Random& random) const override {
    const auto tries = static_cast<std::size_t>(std::ceil(std::sqrt(size())));
    return grow_tree({criterion, minimal_cases(round, 1), round.settings.max_depth.value_or(SIZE_MAX),
                      nullptr, &random, tries},
                     examples, tests_.draw(random));
  }

  Ensemble assembled(const Round& round, const Votes& /*predicted*/) const override {
    const std::vector<double> gains = round.gains();
    std::vector<Lattice::QueryId> used;
    for (Lattice::RowId row = 0; row < gains.size(); ++row) {
      if (gains[row] > 0) used.push_back(lattice_.shortest_of(row));
    }
    lattice_.sort_by_descent(used);
    const auto rows =
        transformed(used, [&](Lattice::QueryId query) { return lattice_.queries()[query].row; });
    Ensemble::Parts parts = round.parts_with(rows);
    for (std::size_t at = 0; at < used.size(); ++at) {
      parts.tests[at].goals = lattice_.goals_of(used[at]);
      parts.tests[at].covered = summary_of(data, selected(data.examples, tests_.rows[rows[at]]));
    }
    return Ensemble(std::move(parts));
  }

 private:
  // With more tests than examples, some test fits any small leaf by chance.
  std::size_t minimal_cases(const Round& round, std::size_t usual) const {
    constexpr std::size_t kExamplesPerCase = 40;
    constexpr std::size_t kMostCases = 5;
    const std::size_t count = data.examples.size();
    return round.settings.minimal_cases.value_or(
        size() > count ? std::clamp(count / kExamplesPerCase, usual, kMostCases) : usual);
  }

  const Lattice& lattice_;
  TestRows tests_ = rows_of(lattice_);
  RowOutcomes outcomes_{tests_.rows, data.examples.size()};
};

class LatticeSearch final : public TestSearch {
 public:
  explicit LatticeSearch(const SearchTask& task) : task_(task) {
    if (task.needs_tests) refiner_.require_steps();
  }

  void run() override {
    constexpr double kByLength = 0.3;
    constexpr std::size_t kRounds = 6;
    const ExampleList held_out = without(task_.all.examples, task_.data.examples);
    bool has_more = guided_.refine_shortest(kByLength);
    for (std::size_t number = 1; has_more && number <= kRounds && guided_.spent() < 1; ++number) {
      const LatticePool pool(task_.all, guided_.lattice());
      Round rough{task_.engine,
                  task_.settings,
                  pool,
                  task_.method,
                  mixed(task_.seed, number),
                  true,
                  kRoughTrees,
                  held_out,
                  [this](double /*of_round*/) { report(); }};
      rough.grow();
      has_more = guided_.refine_most_useful(
          rough.gains(), guided_.spent() + ratio(1 - guided_.spent(), kRounds - number + 1));
    }
  }

  std::unique_ptr<TestPool> final_tests() override {
    return std::make_unique<LatticePool>(task_.all, guided_.lattice());
  }
  std::unique_ptr<TestPool> tests_so_far() override {
    return guided_.lattice().rows().size() > 1 ? final_tests() : nullptr;
  }

 private:
  void report() const { task_.progress.report(kShareOfTime * std::min(guided_.spent(), 1.0)); }

  const SearchTask& task_;
  Refiner refiner_{task_, task_.bias};
  Problem of_all_{task_.engine, task_.settings, task_.all, task_.warn};
  GuidedLattice guided_{of_all_, refiner_, task_.settings.max_queries, [this] { report(); }};
};

}  // namespace

std::unique_ptr<TestSearch> lattice_search(const SearchTask& task) {
  return std::make_unique<LatticeSearch>(task);
}

}  // namespace hotpack::learn
