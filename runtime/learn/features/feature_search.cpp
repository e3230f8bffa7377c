#include "runtime/learn/features/feature_search.hpp"

#include "runtime/learn/features/candidates.hpp"
#include "runtime/learn/refine/guided_lattice.hpp"

namespace hotpack::learn {
namespace {

// The user's own modes. Those of the schema only ask what a count answers too, but where rows have no time
// and form a graph, they also find patterns that branch.
Bias bias_for_lattice(const Bias& bias, const JoinTree& tree) {
  const auto is_deep = [&](std::size_t join) {
    return std::ranges::count(tree.path(0, join), false,
                              [&](std::size_t step) { return tree[step].is_to_one(); }) > 1;
  };
  Bias own = bias;
  if (tree.moment() || std::ranges::none_of(indices(tree.size()), is_deep))
    std::erase_if(own.modes, std::mem_fn(&Mode::follows_schema));
  return own;
}

// Of too many examples, the classes give theirs in turn, so that a rare one keeps all. Weights make up for
// that.
Dataset sample_to_search(const Dataset& data) {
  constexpr std::size_t kMostExamples = 25'000;
  if (data.examples.size() <= kMostExamples) return data;
  const auto class_of = [&](ExampleNumber one) { return data.is_regression() ? 0 : data.class_of(one); };
  std::vector<double> in_all(data.target.classes.size() + 1);
  std::vector<double> turns(data.target_of.size());
  for (const ExampleNumber example : data.ranked()) turns[example] = ++in_all[class_of(example)];
  Dataset sample = data.on(sorted_distinct(
      first_of(sorted_by(data.ranked(), [&](ExampleNumber one) { return turns[one]; }), kMostExamples)));
  std::vector<double> taken(in_all.size());
  for (const ExampleNumber example : sample.examples) ++taken[class_of(example)];
  sample.weight_of.resize(data.target_of.size());
  for (const ExampleNumber one : sample.examples)
    sample.weight_of[one] = data.weight(one) * in_all[class_of(one)] / taken[class_of(one)] *
                            ratio(kMostExamples, data.examples.size());
  return sample;
}

// Few examples can tell only few features apart, and many make each dear.
std::size_t usual_budget(std::size_t examples) {
  constexpr std::size_t kPerExample = 15;
  constexpr std::size_t kMostValues = 90'000'000;
  return std::clamp<std::size_t>(std::min(kPerExample * examples, kMostValues / examples), 1500, 5000);
}

class FeatureSearch final : public TestSearch {
 public:
  explicit FeatureSearch(const SearchTask& task) : task_(task) {}

  void run() override {
    constexpr std::size_t kRounds = 4;
    // The shares of its budget for the first features, and for counts under each condition.
    constexpr double kForFirst = 0.25;
    constexpr double kForCounts = 0.3;
    for (RowScope& scope : scopes_) survey_rows(problem_, tree_, scope);
    const auto for_each_scope = [&](const auto& features_of) {
      return transformed(indices(scopes_.size()), features_of);
    };
    add_features(for_each_scope(std::bind_front(first_features, std::span(scopes_))), kForFirst);
    refine_lattice(1, kRounds + 1);
    if (candidates_.empty() && task_.needs_tests) Refiner(task_, task_.bias).require_steps();
    pool_.choose();
    if (!is_hurried())
      add_features(for_each_scope(std::bind_front(&FeatureSearch::narrowed_counts, this)), kForCounts);
    for (std::size_t round = 0; round < kRounds && !is_hurried(); ++round) {
      if (round > 0) pool_.choose();
      refine(ratio(1 - spent_, kRounds - round));
      refine_lattice(round + 2, kRounds + 1);
    }
    pool_.choose();
  }

  std::unique_ptr<TestPool> final_tests() override {
    constexpr std::size_t kBins = 127;
    constexpr std::size_t kSampleForBins = 10'000;
    const auto test_at = [&](std::size_t at) { return candidates_[at].test; };
    // In the order found, neighbours share their rows.
    const std::vector<std::size_t> best = sorted_distinct(first_of(chosen_, most_features()));
    final_ = binned(task_.engine, task_.all, transformed(best, test_at), kBins, kSampleForBins);
    return std::make_unique<BinnedPool>(
        task_.all, transformed(final_, [](const BinnedTest& one) { return &one; }), task_.method);
  }

  std::unique_ptr<TestPool> tests_so_far() override {
    if (candidates_.empty()) return nullptr;
    return pool_.pool_of(first_of(chosen_.empty() ? indices(candidates_.size()) : chosen_, most_features()),
                         task_.method);
  }

  std::vector<Ensemble::Test> telling() const {
    constexpr std::size_t kUsualCount = 20;
    const auto is_telling = [&](std::size_t at) {
      const std::optional<Feature>& feature = candidates_[at].feature;
      return feature && candidates_[at].best >= pool_.beyond_chance() &&
             (feature->scope > 0 || calls_rule(*feature));
    };
    return transformed(first_of(filtered(chosen_, is_telling), settings_.max_features.value_or(kUsualCount)),
                       [&](std::size_t at) { return candidates_[at].test; });
  }

 private:
  static constexpr std::size_t kUsualFeatures = 200;

  std::size_t most_features() const { return settings_.max_features.value_or(kUsualFeatures); }
  // Under a time limit, the trees need their share.
  bool is_hurried() const { return task_.progress.time_used() > kShareOfTime / 2; }
  // The example's own numbers are all tried. Different values are hashed, and a window that ends at the last
  // row takes a second pass.
  double cost_of(const Feature& feature) const {
    constexpr double kOfOwnCategory = 0.25;
    if (feature.scope == 0) return feature.has_attribute() ? 0 : kOfOwnCategory;
    const bool has_two_passes = feature.ends_at_last_row || feature.statistic == Statistic::Latest;
    return scopes_[feature.scope].cost + (feature.statistic == Statistic::Distinct ? 1 : 0) +
           (has_two_passes ? 1 : 0);
  }

  bool calls_rule(const Feature& feature) const {
    const RowScope& scope = scopes_[feature.scope];
    const std::size_t attribute =
        feature.has_attribute() ? feature.attribute : scope.conditions[feature.conditions[0]].attribute;
    return scope.attributes[attribute].rule.has_value();
  }

  // It takes from each list in turn, for as long as this share of the budget lasts.
  void add_features(const std::vector<std::vector<Feature>>& lists, double share) {
    constexpr std::size_t kAtOnce = 1000;
    const auto budget =
        static_cast<double>(settings_.max_queries.value_or(usual_budget(sample_.examples.size())));
    std::multimap<double, const Feature*> by_turn;
    for (const std::vector<Feature>& list : lists) {
      for (double turn = 0; const Feature& feature : list) {
        if (tried_.contains(feature)) continue;
        by_turn.emplace(turn, &feature);
        turn += cost_of(feature);
      }
    }
    std::vector<Feature> features;
    double cost = 0;
    for (const Feature* const feature : std::views::values(by_turn)) {
      if (cost >= share * budget) break;
      if (!tried_.insert(*feature).second) continue;
      features.push_back(*feature);
      cost += cost_of(*feature);
    }
    std::ranges::stable_sort(features, {}, &Feature::scope);
    for (const std::span<Feature> some : chunks(features, kAtOnce)) {
      const auto tests =
          transformed(some, [&](const Feature& one) { return test_of(tree_, scopes_[one.scope], one); });
      std::vector<BinnedTest> made =
          binned(task_.engine, sample_, tests, Candidates::kBins, Candidates::kSampleForBins);
      for (std::size_t at = 0; at < some.size(); ++at)
        pool_.add({std::move(made[at]), some[at], 0, is_plain(some[at], scopes_[some[at].scope])});
      spent_ += cost / budget * ratio(some.size(), features.size());
      task_.progress.report(kShareOfTime * std::min(spent_, 1.0));
    }
  }

  // Those that are tried without a threshold nearby: first any that have shown promise.
  std::vector<std::size_t> conditions_to_try(std::size_t scope) const {
    const std::vector<RowCondition>& all = scopes_[scope].conditions;
    std::vector<double> promise(all.size());
    for (const RatedTest& candidate : candidates_) {
      if (!candidate.feature || candidate.feature->scope != scope ||
          candidate.news < pool_.beyond_chance() / 2)
        continue;
      for (const std::size_t at : candidate.feature->conditions)
        promise[at] = std::max(promise[at], candidate.news);
    }
    return sorted_by(filtered(indices(all.size()), [&](std::size_t at) { return all[at].rank.has_value(); }),
                     [&](std::size_t at) { return std::pair(-promise[at], all[at].rank); });
  }

  // A condition that matters in some window shows a little in a wider one, and in a narrower.
  std::vector<Feature> narrowed_counts(std::size_t scope) const {
    const std::vector<double>& widths = scopes_[scope].first_widths;
    const std::vector<std::size_t> conditions = conditions_to_try(scope);
    std::vector<Feature> features;
    if (!widths.empty())
      features =
          narrowed({scope, Statistic::Count, 0, widths[widths.size() / 2]}, scopes_[scope], conditions);
    append(features, narrowed({scope, Statistic::Count}, scopes_[scope], conditions));
    return features;
  }

  void refine(double share) {
    constexpr std::size_t kVaried = 12;
    constexpr std::size_t kNarrowed = 2;
    std::vector<std::vector<Feature>> varied;
    std::vector<std::vector<Feature>> narrower;
    for (const std::size_t at : chosen_) {
      const RatedTest& parent = candidates_[at];
      if (!parent.feature || parent.feature->scope == 0) continue;
      const Feature& feature = *parent.feature;
      if (varied.size() < kVaried && varied_.insert(at).second)
        varied.push_back(variants_of(feature, scopes_[feature.scope]));
      if (narrower.size() < kNarrowed && narrowed_.insert(at).second)
        narrower.push_back(narrowed(feature, scopes_[feature.scope], conditions_to_try(feature.scope)));
    }
    const double until = spent_ + share;
    add_features(varied, share / 2);
    add_features(narrower, until - spent_);
  }

  void refine_lattice(std::size_t turn, std::size_t turns) {
    constexpr std::size_t kMostQueries = 20'000;
    if (lattice_bias_.modes.empty()) return;
    if (!guided_) {
      guided_.emplace(problem_, refiner_.emplace(problem_, lattice_bias_),
                      settings_.max_queries.value_or(kMostQueries), [] {});
    }
    const Lattice& lattice = guided_->lattice();
    const auto known = static_cast<Lattice::RowId>(lattice.rows().size());
    std::vector<double> gains(known);
    for (const std::size_t at : chosen_)
      gains[candidates_[at].row] = candidates_[at].feature ? 0 : candidates_[at].gain;
    if (guided_->spent() < 1) guided_->refine_most_useful(gains, ratio(turn, turns));
    for (Lattice::RowId row = known; row < lattice.rows().size(); ++row)
      pool_.add(
          {{{lattice.goals_of(lattice.shortest_of(row))}, BinnedColumn(lattice.rows()[row].bits)}, {}, row});
  }

  const SearchTask& task_;
  const Settings& settings_ = task_.settings;
  // The search looks only at these.
  Dataset sample_ = sample_to_search(task_.data);
  Problem problem_{task_.engine, settings_, sample_, task_.warn};
  JoinTree tree_{sample_, settings_.named("table_join", 3)};
  std::vector<RowScope> scopes_ = scopes_of(problem_, tree_);
  Bias lattice_bias_ = bias_for_lattice(task_.bias, tree_);
  std::optional<Refiner> refiner_;
  std::optional<GuidedLattice> guided_;

  std::set<Feature> tried_;
  // The share of the budget that those have cost.
  double spent_ = 0;
  Candidates pool_{task_, sample_, std::max(most_features(), kUsualFeatures)};
  const std::deque<RatedTest>& candidates_ = pool_.all();
  const std::vector<std::size_t>& chosen_ = pool_.chosen();
  // The candidates that have been refined in each way.
  std::set<std::size_t> varied_;
  std::set<std::size_t> narrowed_;
  std::vector<BinnedTest> final_;
};

}  // namespace

std::unique_ptr<TestSearch> feature_search(const SearchTask& task) {
  return std::make_unique<FeatureSearch>(task);
}

std::vector<Ensemble::Test> telling_features(const SearchTask& task) {
  FeatureSearch search(task);
  search.run();
  return search.telling();
}

}  // namespace hotpack::learn
