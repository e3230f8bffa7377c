#include "runtime/learn/ensembles/ensemble_learner.hpp"

#include <algorithm>
#include <numeric>

#include "runtime/learn/apply/predictor.hpp"
#include "runtime/learn/ensembles/methods.hpp"
#include "runtime/learn/ensembles/test_search.hpp"

namespace hotpack::learn {
namespace {

// By row.
std::vector<double> gains_of(const GrownEnsemble& grown, const Lattice& lattice) {
  std::vector<double> gains(lattice.rows().size());
  for (const auto& [tree, of_node] : grown.trees) {
    for (std::size_t place = 0; place < tree.nodes.size(); ++place) {
      if (!tree.nodes[place].is_leaf()) gains[tree.nodes[place].test] += of_node[place];
    }
  }
  return gains;
}

class EnsembleLearner {
 public:
  EnsembleLearner(KnowledgeBase& knowledge, const Settings& settings, const Dataset& data, Refiner& refiner,
                  const ExampleList& examples, const EnsembleRequest& request, UndecidedTally& undecided)
      : knowledge_(knowledge),
        settings_(settings),
        data_(data),
        request_(request),
        training_(data, examples),
        search_(knowledge, settings, refiner, examples, undecided, [this] { report_search(); }),
        lattice_(search_.lattice()) {}

  LearnedEnsemble learn() {
    GrownEnsemble grown;
    try {
      const auto search_and_plant = [&] {
        search();
        plant(0, grown);
      };
      if (!request_.limit.allows(search_and_plant)) {
        if (lattice_.rows().size() == 1) request_.limit.refuse("any test was found");
        make_do(grown);
      }
    } catch (const Cancelled&) {
      if (lattice_.rows().size() == 1) throw;
      go_on_after_cancellation();
      make_do(grown);
    }
    std::vector<BitRow> covered;
    const Ensemble ensemble = assemble(std::move(grown), covered);
    try {
      return {ensemble, sum_votes(knowledge_, ensemble, covered, training_.size()), is_partial_};
    } catch (const Cancelled&) {
      go_on_after_cancellation();
      return {ensemble, sum_votes(knowledge_, ensemble, covered, training_.size()), true};
    }
  }

 private:
  // The search takes about this share of the time.
  static constexpr double kSearching = 0.6;

  void go_on_after_cancellation() {
    if (!request_.keeps_partial) throw Cancelled();
    knowledge_.resume();
    is_partial_ = true;
  }

  void make_do(GrownEnsemble& grown) {
    if (grown.trees.size() < rough_.trees.size()) grown = std::exchange(rough_, {});
    if (grown.trees.empty()) plant(1, grown = {});
  }

  void report(double done) const {
    if (!is_partial_) request_.on_progress(done);
  }
  void report_search() const { report(kSearching * std::min(search_.spent(), 1.0)); }

  // Round 0 is the ensemble itself, and the others are rough.
  void plant(std::size_t round, GrownEnsemble& grown) const {
    const TestPool pool(lattice_);
    const auto on_progress = [&](double done) {
      round > 0 ? report_search() : report(kSearching + (done * (1 - kSearching)));
    };
    (request_.method == Method::Forest ? grow_forest : grow_boosted)(
        {knowledge_, settings_, training_, pool, mixed(request_.seed, round), round > 0, on_progress}, grown);
  }

  void search() {
    constexpr double kByLength = 0.3;
    constexpr std::size_t kRounds = 6;
    bool has_more = search_.refine_shortest(kByLength);
    for (std::size_t round = 1; has_more && round <= kRounds && search_.spent() < 1; ++round) {
      GrownEnsemble rough;
      plant(round, rough);
      rough_ = std::move(rough);
      const double share = (1 - search_.spent()) / static_cast<double>(kRounds - round + 1);
      has_more = search_.refine_most_useful(gains_of(rough_, lattice_), search_.spent() + share);
    }
  }

  // Of the queries of a row, the one that is least likely to cover its examples by chance.
  Lattice::QueryId shortest_of(std::size_t row) const {
    return std::ranges::min(lattice_.rows()[row].queries, {},
                            [&](Lattice::QueryId query) { return lattice_.queries()[query].length; });
  }

  // `covered` gets the row of each test.
  Ensemble assemble(GrownEnsemble grown, std::vector<BitRow>& covered) const {
    const std::vector<double> gains = gains_of(grown, lattice_);
    const double total = std::accumulate(gains.begin(), gains.end(), 0.0);
    std::vector<Lattice::QueryId> used;
    for (std::size_t row = 0; row < gains.size(); ++row) {
      if (gains[row] > 0) used.push_back(shortest_of(row));
    }
    lattice_.sort_by_descent(used);

    Ensemble::Parts parts{request_.method, data_.target, training_.summary(), {}, {}, std::move(grown.base)};
    std::vector<std::uint32_t> test_of_row(gains.size());
    for (const Lattice::QueryId query : used) {
      const Lattice::RowId row = lattice_.queries()[query].row;
      test_of_row[row] = static_cast<std::uint32_t>(parts.tests.size());
      covered.emplace_back(lattice_.rows()[row].bits);
      parts.tests.push_back(
          {lattice_.goals_of(query), rounded(gains[row] / total), training_.summary(covered.back())});
    }
    for (GrownMember& member : grown.trees) {
      for (Ensemble::Node& node : member.tree.nodes)
        node.test = node.is_leaf() ? node.test : test_of_row[node.test];
      parts.trees.push_back(std::move(member.tree));
    }
    return Ensemble(std::move(parts));
  }

  KnowledgeBase& knowledge_;
  const Settings& settings_;
  const Dataset& data_;
  const EnsembleRequest& request_;
  TrainingSet training_;
  TestSearch search_;
  const Lattice& lattice_;
  // The last that was finished.
  GrownEnsemble rough_;
  bool is_partial_ = false;
};

}  // namespace

LearnedEnsemble learn_ensemble(KnowledgeBase& knowledge, const Settings& settings, const Dataset& data,
                               Refiner& refiner, const ExampleList& examples, const EnsembleRequest& request,
                               UndecidedTally& undecided) {
  return EnsembleLearner(knowledge, settings, data, refiner, examples, request, undecided).learn();
}

}  // namespace hotpack::learn
