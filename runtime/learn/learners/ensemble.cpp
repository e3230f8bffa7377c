// Forests and boosting: a search for tests, and then the trees.
#include "runtime/learn/dataset/folds.hpp"
#include "runtime/learn/features/feature_search.hpp"
#include "runtime/learn/learners/learner.hpp"

namespace hotpack::learn {
namespace {

class EnsembleFit {
 public:
  EnsembleFit(const Task& task, Method method) : task_(task), method_(method) {}

  Model run() {
    const bool is_whole = task_.progress.allows([&] {
      search_ = task_.has_features() ? feature_search(search_task_) : lattice_search(search_task_);
      search_->run();
      pool_ = search_->final_tests();
      held_out_.empty() ? grow(settings_.trees.value_or(kUsualTrees), {}, TestSearch::kShareOfTime, 1)
                        : stop_early();
    });
    if (!is_whole) make_do();
    std::unique_ptr<Ensemble> ensemble;
    task_.progress.complete([&] {
      const Votes predicted = round_->voters().vote(task_.engine, pool_->outcomes());
      ensemble = std::make_unique<Ensemble>(pool_->assembled(*round_, predicted));
      if (&pool_->data == &all_) task_.findings.training = predictions_for(task_.data.examples, predicted);
    });
    return *ensemble;
  }

 private:
  static constexpr std::size_t kUsualTrees = 500;

  // Without validation examples, tests that only hold are few enough to bear the usual number of trees.
  ExampleList choose_held_out() const {
    if (method_ != Method::Boost) return {};
    if (!task_.validation.empty() || settings_.trees || !task_.has_features()) return task_.validation;
    return examples_to_hold_out(task_.engine, task_.data, static_cast<std::uint32_t>(task_.seed));
  }

  std::unique_ptr<Round> round_of(bool is_rough, std::size_t trees, const ExampleList& held_out) const {
    return std::make_unique<Round>(
        Round{task_.engine, settings_, *pool_, method_, mixed(task_.seed, 0), is_rough, trees, held_out});
  }

  void grow(std::size_t trees, const ExampleList& held_out, double progress_from, double progress_to) {
    earlier_ = std::exchange(round_, round_of(false, trees, held_out));
    round_->on_progress = [=, this](double done) {
      task_.progress.report(std::lerp(progress_from, progress_to, done));
    };
    round_->grow();
  }

  double rough_loss() const {
    const std::unique_ptr<Round> rough = round_of(true, TestSearch::kRoughTrees / 2, held_out_);
    rough->grow();
    return rough->least_loss;
  }

  // Where the world drifts, the held-out examples are predicted better if later ones count more.
  void choose_weights() {
    constexpr double kClearlyLess = 0.997;
    std::vector<double> by_recency = weights_by_recency(task_.engine, all_);
    if (by_recency.empty()) return;
    const double plain_loss = rough_loss();
    all_.weight_of = by_recency;
    for (const ExampleNumber example : held_out_) all_.weight_of[example] = task_.data.weight(example);
    all_.weight_of = rough_loss() < kClearlyLess * plain_loss ? by_recency : task_.data.weight_of;
  }

  // The held-out examples tell how to weigh the others, and how many trees to grow from all.
  void stop_early() {
    constexpr std::size_t kMostTrees = 2000;
    const double halfway = std::midpoint(TestSearch::kShareOfTime, 1.0);
    choose_weights();
    grow(settings_.trees.value_or(kMostTrees), held_out_, TestSearch::kShareOfTime, halfway);
    if (!task_.is_fold)
      task_.findings.validation =
          predictions_for(held_out_, round_->voters().vote(task_.engine, pool_->outcomes()));
    grow(round_->trees.size(), {}, halfway, 1);
  }

  // With the best ensemble so far, or else a rough one of the tests so far.
  void make_do() {
    if (earlier_) {
      round_ = std::move(earlier_);
      return;
    }
    if (!pool_ && search_) pool_ = search_->tests_so_far();
    if (!pool_) task_.progress.give_up("any test was found");
    // Boosted trees have learnt most once their rates add up to this.
    constexpr double kEnoughSteps = 2;
    const double enough =
        method_ == Method::Forest ? TestSearch::kRoughTrees : kEnoughSteps / settings_.learning_rate;
    if (round_ && static_cast<double>(round_->trees.size()) >= enough) return round_->keep_best();
    task_.progress.complete([&] {
      round_ = round_of(true, TestSearch::kRoughTrees, {});
      round_->grow();
    });
  }

  Predictions predictions_for(const ExampleList& examples, const Votes& votes) const {
    Predictions predictions;
    for (const ExampleNumber example : examples)
      round_->voters().add_prediction(example, votes.of(all_.place_of(example)), predictions);
    return predictions;
  }

  const Task& task_;
  const Settings& settings_ = task_.settings;
  Method method_;
  ExampleList held_out_ = choose_held_out();
  Dataset all_ = task_.data.on(united(task_.data.examples, held_out_));
  Dataset seen_ = all_.on(without(all_.examples, held_out_));
  SearchTask search_task_{{task_.engine, settings_, seen_, task_.warn},
                          all_,
                          task_.bias,
                          method_,
                          task_.seed,
                          task_.progress,
                          !task_.is_fold};
  std::unique_ptr<TestSearch> search_;
  std::unique_ptr<TestPool> pool_;
  std::unique_ptr<Round> round_;
  // The one that stopped early, while the same number of trees is grown again.
  std::unique_ptr<Round> earlier_;
};

}  // namespace

Model fit_forest(const Task& task) { return EnsembleFit(task, Method::Forest).run(); }
Model fit_boosted(const Task& task) { return EnsembleFit(task, Method::Boost).run(); }

}  // namespace hotpack::learn
