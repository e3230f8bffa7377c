#include "runtime/learn/features/feature_search.hpp"

#include "runtime/learn/ensembles/binned_pool.hpp"
#include "runtime/learn/features/feature.hpp"
#include "runtime/learn/refine/guided_lattice.hpp"

namespace hotpack::learn {
namespace {

struct RatedTest : BinnedTest {
  // It is a feature, or else a row of the lattice.
  std::optional<Feature> feature = {};
  Lattice::RowId row = 0;
  // As in significances(): against the labels, against the rough model's errors, and the best of either so
  // far.
  double alone = 0;
  double news = 0;
  double best = 0;
  // In the last rough model.
  double gain = 0;
  bool is_varied = false;
  bool is_narrowed = false;
};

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

// Whether the bins of one all but follow from those of the other, by their correlation at some places.
bool are_alike(const BinnedColumn& one, const BinnedColumn& other, std::span<const std::uint32_t> places) {
  constexpr double kAlike = 0.98;
  std::array<std::int64_t, 5> sums{};
  auto& [x, y, xx, xy, yy] = sums;
  for (const std::uint32_t place : places) {
    const std::int64_t first = one.bins[place];
    const std::int64_t second = other.bins[place];
    sums = {x + first, y + second, xx + (first * first), xy + (first * second), yy + (second * second)};
  }
  const auto centred = [&](std::int64_t product, std::int64_t first, std::int64_t second) {
    return static_cast<double>((product * std::ssize(places)) - (first * second));
  };
  return centred(xy, x, y) > kAlike * std::sqrt(centred(xx, x, x) * centred(yy, y, y));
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
    choose();
    if (!is_hurried())
      add_features(for_each_scope(std::bind_front(&FeatureSearch::narrowed_counts, this)), kForCounts);
    for (std::size_t round = 0; round < kRounds && !is_hurried(); ++round) {
      if (round > 0) choose();
      refine(ratio(1 - spent_, kRounds - round));
      refine_lattice(round + 2, kRounds + 1);
    }
    choose();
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
    return pool_of(first_of(chosen_.empty() ? indices(candidates_.size()) : chosen_, most_features()),
                   task_.method);
  }

  std::vector<Ensemble::Test> telling() const {
    constexpr std::size_t kUsualCount = 20;
    const auto is_telling = [&](std::size_t at) {
      const std::optional<Feature>& feature = candidates_[at].feature;
      return feature && candidates_[at].best >= beyond_chance() &&
             (feature->scope > 0 || calls_rule(*feature));
    };
    return transformed(first_of(filtered(chosen_, is_telling), settings_.max_features.value_or(kUsualCount)),
                       [&](std::size_t at) { return candidates_[at].test; });
  }

 private:
  static constexpr std::size_t kUsualFeatures = 200;
  static constexpr std::size_t kExamples = 25'000;
  static constexpr std::size_t kTreesOfRound = 48;
  static constexpr std::size_t kBinsOfCandidate = 31;
  static constexpr std::size_t kSampleOfCandidate = 1000;

  std::size_t most_features() const { return settings_.max_features.value_or(kUsualFeatures); }
  // Under a time limit, the trees need their share.
  bool is_hurried() const { return task_.progress.time_used() > kShareOfTime / 2; }
  // Among so many candidates, one is about this significant by chance.
  double beyond_chance() const {
    return 2 * std::log(static_cast<double>(candidates_.size() * kBinsOfCandidate));
  }

  // Different values are hashed, and a window that ends at the last row takes a second pass.
  double cost_of(const Feature& feature) const {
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

  std::unique_ptr<BinnedPool> pool_of(std::span<const std::size_t> places, Method method) const {
    return std::make_unique<BinnedPool>(
        sample_, transformed(places, [&](std::size_t at) -> const BinnedTest* { return &candidates_[at]; }),
        method);
  }

  // Unless it tells no examples apart, or the same as a simpler one.
  void add_candidate(RatedTest candidate) {
    const auto bins = std::span(candidate.column.bins).first(sample_.examples.size());
    const std::string_view bytes(reinterpret_cast<const char*>(bins.data()), bins.size());
    if (std::ranges::adjacent_find(bins, std::not_equal_to()) == bins.end() ||
        !seen_columns_.insert(bytes).second)
      return;
    if (candidate.feature) tried_[*candidate.feature] = candidates_.size();
    candidates_.push_back(std::move(candidate));
  }

  // It takes from each list in turn, for as long as this share of the budget lasts.
  void add_features(const std::vector<std::vector<Feature>>& lists, double share) {
    constexpr std::size_t kPerExample = 15;
    constexpr std::size_t kAtOnce = 1000;
    const auto budget = static_cast<double>(settings_.max_queries.value_or(
        std::clamp<std::size_t>(kPerExample * sample_.examples.size(), 1500, 5000)));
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
      if (!tried_.try_emplace(*feature).second) continue;
      features.push_back(*feature);
      cost += cost_of(*feature);
    }
    std::ranges::stable_sort(features, {}, &Feature::scope);
    for (const std::span<Feature> some : chunks(features, kAtOnce)) {
      const auto tests =
          transformed(some, [&](const Feature& one) { return test_of(tree_, scopes_[one.scope], one); });
      std::vector<BinnedTest> made =
          binned(task_.engine, sample_, tests, kBinsOfCandidate, kSampleOfCandidate);
      for (std::size_t at = 0; at < some.size(); ++at) add_candidate({std::move(made[at]), some[at]});
      spent_ += cost / budget * ratio(some.size(), features.size());
      task_.progress.report(kShareOfTime * std::min(spent_, 1.0));
    }
  }

  // Those that are tried without a threshold nearby: first any that have shown promise.
  std::vector<std::size_t> conditions_to_try(std::size_t scope) const {
    const std::vector<RowCondition>& all = scopes_[scope].conditions;
    std::vector<double> promise(all.size());
    for (const RatedTest& candidate : candidates_) {
      if (!candidate.feature || candidate.feature->scope != scope || candidate.news < beyond_chance() / 2)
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
      RatedTest& parent = candidates_[at];
      if (!parent.feature || parent.feature->scope == 0) continue;
      const Feature& feature = *parent.feature;
      if (varied.size() < kVaried && !std::exchange(parent.is_varied, true))
        varied.push_back(variants_of(feature, scopes_[feature.scope]));
      if (narrower.size() < kNarrowed && !std::exchange(parent.is_narrowed, true))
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
      add_candidate(
          {{{lattice.goals_of(lattice.shortest_of(row))}, BinnedColumn(lattice.rows()[row].bits)}, {}, row});
  }

  // Of several classes, it takes the best of a few, and others each time.
  void rate(std::span<const Derivatives> derivatives, std::span<const std::size_t> places,
            double RatedTest::* rating) {
    constexpr std::size_t kAtOnce = 64;
    constexpr std::size_t kMostOutputs = 6;
    const std::size_t outputs = derivatives.size() / sample_.examples.size();
    const std::size_t fewest = pool_of({}, Method::Boost)->boosting_limits(settings_).minimal_cases;
    const auto pieces = chunks(places, kAtOnce);
    task_.engine.for_each(pieces.size(), [&](std::size_t piece) {
      const auto tests =
          transformed(pieces[piece], [&](std::size_t at) { return TestColumn{0, &candidates_[at].column}; });
      for (std::size_t output = 0; output < (outputs == 2 ? 1 : std::min(outputs, kMostOutputs)); ++output) {
        const Gradients gradients{derivatives, outputs, ((choices_ * kMostOutputs) + output) % outputs, 1};
        for (std::size_t at = 0; const double significance : significances(gradients, fewest, tests)) {
          RatedTest& candidate = candidates_[pieces[piece][at++]];
          candidate.*rating = output == 0 ? significance : std::max(candidate.*rating, significance);
          candidate.best = std::max(candidate.best, significance);
        }
      }
    });
  }

  // Without any condition that makes next to no difference.
  std::size_t simplified(std::size_t at) const {
    const std::optional<Feature>& feature = candidates_[at].feature;
    if (!feature) return at;
    for (const std::size_t condition : feature->conditions) {
      Feature wider = *feature;
      std::erase(wider.conditions, condition);
      const auto known = tried_.find(wider);
      const std::optional<std::size_t> other = known != tried_.end() ? known->second : std::nullopt;
      if (other && are_alike(candidates_[at].column, candidates_[*other].column, twin_sample_))
        return simplified(*other);
    }
    return at;
  }

  // Twins would share their importance, and crowd out the others. The one that fits the labels better stays.
  void add_chosen(std::size_t at) {
    const auto is_of_rows = [&](std::size_t one) {
      return candidates_[one].feature && candidates_[one].feature->scope > 0;
    };
    const auto twin = std::ranges::find_if(chosen_, [&](std::size_t other) {
      return is_of_rows(at) && is_of_rows(other) &&
             are_alike(candidates_[at].column, candidates_[other].column, twin_sample_);
    });
    if (twin == chosen_.end()) return chosen_.push_back(at);
    if (candidates_[at].alone > candidates_[*twin].alone) *twin = at;
  }

  // Returns the derivatives of its loss.
  std::vector<Derivatives> fit_rough(std::vector<std::size_t> places, std::size_t trees) {
    const std::unique_ptr<BinnedPool> pool = pool_of(places, Method::Boost);
    Round rough{task_.engine, settings_, *pool, Method::Boost, mixed(task_.seed, ++choices_), true, trees};
    rough.grow();
    for (std::size_t at = 0; const double gain : rough.gains())
      candidates_[places[at++]].gain = rounded(gain);
    chosen_.clear();
    for (const std::size_t at : sorted_by(places, [&](std::size_t one) { return -candidates_[one].gain; })) {
      if (candidates_[at].gain > 0 && chosen_.size() < std::max(most_features(), kUsualFeatures))
        add_chosen(at);
    }
    return std::move(rough.derivatives);
  }

  // The chosen ones and the best of the others compete in a rough model.
  void choose() {
    constexpr std::size_t kAdmitted = 100;
    if (rated_ == candidates_.size()) return;
    if (of_labels_.empty()) of_errors_ = of_labels_ = fit_rough({}, 0);
    const std::vector<std::size_t> others = without(indices(candidates_.size()), sorted_distinct(chosen_));
    const std::vector<std::size_t> fresh = indices(candidates_.size() - rated_, rated_);
    rate(of_labels_, fresh, &RatedTest::alone);
    rate(of_errors_, others, &RatedTest::news);
    // A condition is one of very many, so it must be more than chance.
    const auto is_plausible = [&](std::size_t at) {
      const std::optional<Feature>& feature = candidates_[at].feature;
      return !feature || is_plain(*feature, scopes_[feature->scope]) ||
             candidates_[at].news >= beyond_chance();
    };
    std::vector<std::size_t> places = first_of(
        sorted_by(filtered(others, is_plausible), [&](std::size_t at) { return -candidates_[at].news; }),
        kAdmitted + std::max(most_features(), kUsualFeatures) - chosen_.size());
    // On few examples the rough model has learnt its errors by heart, and hides a feature that is simply
    // better.
    const std::size_t simply_best = std::ranges::max(indices(candidates_.size()), {}, [&](std::size_t at) {
      return candidates_[at].alone - (at < rated_ ? 0 : beyond_chance());
    });
    places.push_back(simply_best);
    append(places, chosen_);
    for (std::size_t& at : places) at = simplified(at);
    rated_ = candidates_.size();
    of_errors_ = fit_rough(sorted_distinct(std::move(places)), kTreesOfRound);
  }

  const SearchTask& task_;
  const Settings& settings_ = task_.settings;
  // The search looks only at these.
  Dataset sample_ = task_.data.on(sorted_distinct(first_of(task_.data.ranked(), kExamples)));
  std::vector<std::uint32_t> twin_sample_ = sample_.first_places(kSampleOfCandidate);
  Problem problem_{task_.engine, settings_, sample_, task_.warn};
  JoinTree tree_{sample_, settings_.named("table_join", 3)};
  std::vector<RowScope> scopes_ = scopes_of(problem_, tree_);
  Bias lattice_bias_ = bias_for_lattice(task_.bias, tree_);
  std::optional<Refiner> refiner_;
  std::optional<GuidedLattice> guided_;

  // With its place among the candidates, unless it was dropped.
  std::map<Feature, std::optional<std::size_t>> tried_;
  // The share of the budget that those have cost.
  double spent_ = 0;
  std::deque<RatedTest> candidates_;
  HashSet<std::string_view> seen_columns_;
  // How many of them have been rated, and how many rough models there have been.
  std::size_t rated_ = 0;
  std::size_t choices_ = 0;
  // From the one that the last rough model gained most from.
  std::vector<std::size_t> chosen_;
  // Of the loss of a model without tests, and of that one.
  std::vector<Derivatives> of_labels_;
  std::vector<Derivatives> of_errors_;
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
