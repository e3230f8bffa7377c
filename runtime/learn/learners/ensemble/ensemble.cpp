#include "runtime/learn/learners/ensemble/ensemble.hpp"

#include "runtime/learn/learners/ensemble/test_search.hpp"
#include "runtime/learn/predict/votes.hpp"

namespace hotpack::learn {
namespace {

// By row.
std::vector<double> gains_of(const Round& round) {
  std::vector<double> gains(round.tests.rows().size());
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

  Ensemble::Parts parts{method, task.data.target, summary_of(task.data, task.data.examples), {},
                        {},     round.base};
  std::vector<std::uint32_t> test_of_row(gains.size());
  std::vector<BitRow> covered;
  for (const Lattice::QueryId query : used) {
    const Lattice::RowId row = lattice.queries()[query].row;
    test_of_row[row] = static_cast<std::uint32_t>(parts.tests.size());
    std::vector<Term> goals = lattice.goals_of(query);
    if (task.settings.table_tests) goals = Tidier(parts.target.head.value_or(Term())).tidy(goals);
    const ExampleList examples = selected(task.data.examples, covered.emplace_back(lattice.rows()[row].bits));
    parts.tests.push_back({std::move(goals), rounded(gains[row] / total), summary_of(task.data, examples)});
  }
  for (GrownTree& member : round.trees) {
    for (Ensemble::Node& node : member.tree.nodes)
      node.test = node.is_leaf() ? node.test : test_of_row[node.test];
    parts.trees.push_back(std::move(member.tree));
  }
  Ensemble ensemble(std::move(parts));
  if (!task.is_fold)
    task.progress.complete([&] {
      add_predictions(task.engine, ensemble, covered, task.data.examples, task.findings.training.emplace());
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
      tests.rows().size() > count ? std::clamp(count / kExamplesPerCase, usual, kMostCases) : usual);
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
    // It makes do with the largest ensemble so far.
    if (!search || search->lattice().rows().size() == 1) task.progress.give_up("any test was found");
    if (rough && (!last || last->trees.size() < rough->trees.size())) last = std::move(rough);
    if (!last || last->trees.empty()) grow_round(1);
  }
  return assembled(method, search->lattice(), *last);
}

}  // namespace hotpack::learn
