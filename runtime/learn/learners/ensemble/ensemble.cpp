#include "runtime/learn/learners/ensemble/ensemble.hpp"

#include "runtime/learn/predict/votes.hpp"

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

// Decides which queries of a lattice to refine, so that its rows make good tests for an ensemble.
// How far it gets depends on the data and on its limit, never on time.
class TestSearch {
 public:
  // Of an ensemble's time, it takes about this share.
  static constexpr double kShareOfTime = 0.6;

  explicit TestSearch(const Task& task) : task_(task) {}

  const Lattice& lattice() const { return lattice_; }

  // The share that is used up: of the queries that it may test, or of the rows that it may keep.
  double spent() const {
    constexpr double kMostRowBytes = 1e9;
    const std::size_t queries = std::max(tested_, kQueriesPerRow * (lattice_.rows().size() - 1));
    return std::max(ratio(queries, most_queries_), ratio(lattice_.row_bytes(), kMostRowBytes));
  }

  void report() const { task_.progress.report(kShareOfTime * std::min(spent(), 1.0)); }

  // Both go on until so much is spent, and return whether there was anything to refine.
  bool refine_shortest(double until) {
    do {
      const std::vector<QueryId> open = shortest_unrefined();
      if (open.empty()) return false;
      refine(open, until);
    } while (spent() < until);
    return true;
  }

  // `gains` says by row how much use each has been.
  bool refine_most_useful(std::span<const double> gains, double until) {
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

 private:
  using QueryId = Lattice::QueryId;

  bool is_first_of_row(QueryId query) const {
    return lattice_.rows()[lattice_.queries()[query].row].queries.front() == query;
  }

  // A query that covers the same as an earlier one leads somewhere new only by a variable that it brings in.
  bool is_worth_refining(QueryId query) const {
    return lattice_.can_refine(query) &&
           (is_first_of_row(query) || !lattice_.queries()[query].step.types.empty());
  }

  // The most frequent first.
  std::vector<QueryId> shortest_unrefined() const {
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

  void refine(std::span<const QueryId> parents, double until) {
    // What a query costs shows only afterwards, so the search goes by what they have cost so far.
    constexpr double kLeastGrowth = 1.01;
    constexpr double kMostGrowth = 4;
    do {
      const double growth = std::clamp(until / spent(), kLeastGrowth, kMostGrowth);
      lattice_.refine(parents, static_cast<std::size_t>(static_cast<double>(tested_) * growth) + 1,
                      [this] { report(); });
      tested_ = lattice_.tested();
    } while (spent() < until && lattice_.can_refine(parents.back()));
  }

  const Task& task_;
  Refiner refiner_ = task_.refiner();
  Lattice lattice_{task_, refiner_, options_for_tests(task_.settings, task_.data.examples.size())};
  std::size_t most_queries_ = task_.settings.max_queries.value_or(
      kQueriesPerRow * std::clamp<std::size_t>(lattice_.support(0), 3000, 10'000));
  // As far as they have been answered.
  std::size_t tested_ = 0;
};

// By row.
std::vector<double> gains_of(const Round& round) {
  std::vector<double> gains(round.tests.rows.size());
  for (const auto& [tree, of_node] : round.trees) {
    for (std::size_t place = 0; place < tree.nodes.size(); ++place) {
      if (!tree.nodes[place].is_leaf()) gains[tree.nodes[place].test] += of_node[place];
    }
  }
  return gains;
}

Ensemble::Summary summary_of(const Dataset& data, const ExampleList& examples) {
  const Tree::Node leaf = data.leaf_for(examples);
  return {leaf.examples, leaf.counts, data.is_regression() ? leaf.prediction.as_double().value_or(0) : 0};
}

// It also finds the predictions for the training examples, from the rows of its tests.
Ensemble assembled(Method method, const Lattice& lattice, Round& round) {
  const Task& task = round.task;
  const std::vector<double> gains = gains_of(round);
  const double total = std::accumulate(gains.begin(), gains.end(), 0.0);
  std::vector<Lattice::QueryId> used;
  // Of the queries of a row, the shortest is least likely to cover its examples by chance.
  const auto length_of = [&](Lattice::QueryId query) { return lattice.queries()[query].length; };
  for (std::size_t row = 0; row < gains.size(); ++row) {
    if (gains[row] > 0) used.push_back(std::ranges::min(lattice.rows()[row].queries, {}, length_of));
  }
  lattice.sort_by_descent(used);

  const Dataset& data = task.data;
  Ensemble::Parts parts{method, data.target, summary_of(data, data.examples), {}, {}, round.base};
  std::vector<std::uint32_t> test_of_row(gains.size());
  std::vector<BitRow> covered;
  for (const Lattice::QueryId query : used) {
    const Lattice::RowId row = lattice.queries()[query].row;
    test_of_row[row] = static_cast<std::uint32_t>(parts.tests.size());
    const ExampleList examples = selected(data.examples, covered.emplace_back(lattice.rows()[row].bits));
    parts.tests.push_back({lattice.goals_of(query), rounded(gains[row] / total), summary_of(data, examples)});
  }
  for (GrownTree& member : round.trees) {
    for (Ensemble::Node& node : member.tree.nodes)
      node.test = node.is_leaf() ? node.test : test_of_row[node.test];
    parts.trees.push_back(std::move(member.tree));
  }
  Ensemble ensemble(std::move(parts));
  if (!task.is_fold)
    task.progress.complete([&] {
      add_predictions(task.engine, ensemble, covered, data.examples, task.findings.training.emplace());
    });
  return ensemble;
}

}  // namespace

std::span<const GrownTree> Round::add_trees(std::size_t at_once, const GrowOne& grow_one) {
  const std::size_t first = trees.size();
  std::vector<GrownTree> added(std::min(at_once, wanted - first));
  task.engine.for_each(added.size(), [&](std::size_t place) {
    Random random(mixed(mixed(task.seed, number), first + place));
    const Bits drawn = examples.draw(random);
    added[place] = grow_one(first + place, drawn, tests.draw(random), random);
  });
  std::ranges::move(added, std::back_inserter(trees));
  on_progress(ratio(trees.size(), wanted));
  return std::span(trees).subspan(first);
}

// With more tests than examples, some test fits any small leaf by chance.
std::size_t Round::minimal_cases(std::size_t usual) const {
  constexpr std::size_t kExamplesPerCase = 40;
  constexpr std::size_t kMostCases = 5;
  const std::size_t count = task.data.examples.size();
  return task.settings.minimal_cases.value_or(
      tests.rows.size() > count ? std::clamp(count / kExamplesPerCase, usual, kMostCases) : usual);
}

Model fit_ensemble(const Task& task, Method method, void (*grow)(Round&)) {
  constexpr double kByLength = 0.3;
  constexpr std::size_t kRounds = 6;
  constexpr std::size_t kRoughTrees = 64;
  const Subsampler examples(task);
  std::unique_ptr<TestSearch> search;
  std::unique_ptr<Round> rough;
  std::unique_ptr<Round> last;
  const auto grow_round = [&](std::size_t number) {
    const auto report = [&, number](double done) {
      number > 0 ? search->report() : task.progress.report(std::lerp(TestSearch::kShareOfTime, 1.0, done));
    };
    last = std::make_unique<Round>(Round{task, examples, TestPool(search->lattice()), number,
                                         number > 0 ? kRoughTrees : task.settings.trees, report});
    grow(*last);
  };
  const bool is_whole = task.progress.allows([&] {
    search = std::make_unique<TestSearch>(task);
    bool has_more = search->refine_shortest(kByLength);
    for (std::size_t number = 1; has_more && number <= kRounds && search->spent() < 1; ++number) {
      grow_round(number);
      rough = std::move(last);
      has_more = search->refine_most_useful(
          gains_of(*rough), search->spent() + ratio(1 - search->spent(), kRounds - number + 1));
    }
    grow_round(0);
  });
  if (!is_whole) {
    // It makes do with the largest ensemble so far, but not with a part of a rough one.
    if (!search || search->lattice().rows().size() == 1) task.progress.give_up("any test was found");
    if (rough && (!last || last->trees.size() < rough->trees.size())) last = std::move(rough);
    if (!last || last->trees.empty() || (last->number > 0 && !last->is_done())) grow_round(1);
  }
  return assembled(method, search->lattice(), *last);
}

}  // namespace hotpack::learn
