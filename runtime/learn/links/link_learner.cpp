#include "runtime/learn/links/link_learner.hpp"

#include "runtime/learn/links/path_search.hpp"
#include "runtime/learn/links/weighing.hpp"

namespace hotpack::learn {
namespace links {
namespace {

// More would take memory, and teach little.
constexpr std::size_t kMostLessons = 24'000;
// So few facts are hidden at a time that the graph stays much as it is.
constexpr std::size_t kFolds = 20;
constexpr std::size_t kPracticeAnswers = 30'000;
constexpr std::size_t kMostRounds = 6;
// Where each stage ends, as a share of the work and of any time limit.
constexpr double kAfterPaths = 0.3;
constexpr double kAfterPractice = 0.65;
constexpr double kAfterLessons = 0.87;
constexpr double kAfterWeights = 0.93;
constexpr double kAfterScoring = 0.97;

std::size_t fold_count(const Graph& graph) { return std::max(kFolds, graph.edge_count() / kMostLessons); }

class LinkLearner {
 public:
  LinkLearner(Evaluator& engine, const LinkOptions& options, const Warn& warn)
      : options_(options),
        warn_(warn),
        settings_(read_settings(engine, options.settings, kLinks, warn)),
        named_(engine.graph()),
        progress_(engine,
                  options.time_limit > 0 ? options.time_limit : settings_.time_limit.value_or(kInfinite),
                  options.keeps_partial, options.on_progress),
        engine_(engine) {}

  LearnedLinks run() {
    if (settings_.max_length > PathRule::kMaxLength)
      throw_error("a path may have at most {} steps", PathRule::kMaxLength);
    const std::vector<Triple> validation = new_triples(options_.validation, "validation");
    const std::vector<Triple> test = unseen(new_triples(options_.test, "test"), validation);
    const std::vector<Answered> given = questions_of(named_, validation);
    const std::vector<Answered> asked =
        sample_of(given.empty() ? hold_out_some_facts() : given, kMostLessons);
    model_->relations = named_.relations();
    model_->heads.resize(graph().step_count());
    model_->layer = untrained_layer(options_.seed);
    LearnedLinks learned{LinkModel(model_)};
    find_paths();
    WeightLearner learner(*model_, mixed(options_.seed, 3));
    practise(learner);
    learned.validation = learn_held_out(learner, asked);
    learner.store_weights();
    learned.is_partial = progress_.is_interrupted();
    if (!test.empty() && !learned.is_partial) {
      Progress scoring(engine_, kInfinite, options_.keeps_partial);
      learned.is_partial = !scoring.allows([&] {
        learned.test = score_on(named_.graph(), *model_, questions_of(named_, test), given, scoring, 1);
      });
      count_as_misses(learned.test, 2 * test.size());
    }
    return learned;
  }

 private:
  const Graph& graph() const { return reduced_ ? *reduced_ : named_.graph(); }

  // Those that the graph has are never predicted, so they could neither teach nor test.
  std::vector<Triple> new_triples(const std::vector<Triple>& given, std::string_view use) const {
    std::vector<Triple> triples = sorted_distinct(given);
    std::size_t unrelated = 0;
    const std::size_t known = std::erase_if(triples, [&](const Triple& triple) {
      const std::optional<Graph::Fact> fact = fact_named(named_, triple);
      unrelated += fact ? 0 : 1;
      const Graph& whole = named_.graph();
      return fact && fact->subject != kNoNode && fact->object != kNoNode &&
             whole.reaches(whole.fan(fact->subject, graphs::step_along(fact->relation)), fact->object);
    });
    if (!given.empty() && triples.empty()) throw_error("all the {} triples are in the graph already", use);
    if (!given.empty() && unrelated == triples.size())
      throw_error("no {} triple has a relation of the graph; the first has {}", use,
                  plain_text(given.front().relation));
    if (known > 0)
      warn_(fmt::format("warning: {} {} triples are in the graph already, and are left out", known, use));
    return triples;
  }

  std::vector<Triple> unseen(const std::vector<Triple>& test, const std::vector<Triple>& validation) const {
    std::vector<Triple> rest = without(test, validation);
    if (rest.empty() && !test.empty())
      throw Error("all the test triples are validation triples too, and are learnt from");
    if (rest.size() < test.size())
      warn_(fmt::format("warning: {} test triples are validation triples too, and are not scored",
                        test.size() - rest.size()));
    return rest;
  }

  // Triples of relations that the graph lacks have not been asked.
  static void count_as_misses(std::optional<LinkScore>& score, std::size_t ranks) {
    if (!score) return;
    for (double* const mean : {&score->mrr, &score->hits_at_1, &score->hits_at_3, &score->hits_at_10})
      *mean *= ratio(score->ranks, ranks);
    score->ranks = ranks;
  }

  std::vector<Graph::Fact> fold_of(const Graph& whole, std::size_t fold) const {
    const std::size_t folds = fold_count(whole);
    std::vector<Graph::Fact> facts;
    for (Node node = 0; node < whole.node_count(); ++node) {
      for (const auto [to, step] : whole.edges(node)) {
        const std::uint64_t lot =
            mixed(mixed(mixed(mixed(options_.seed, whole.edge_count()), node), step), to);
        if (!graphs::is_backwards(step) && lot % folds == fold)
          facts.push_back({node, graphs::relation_of(step), to});
      }
    }
    return facts;
  }

  std::vector<Answered> hold_out_some_facts() {
    const Graph& whole = named_.graph();
    const auto hidden = fold_of(whole, 0);
    reduced_ = whole.without(hidden);
    return questions_of(hidden);
  }

  // The largest relations come first: they take longest, and matter most if time runs out.
  void find_paths() {
    const std::vector<Step> heads =
        sorted_by(indices<Step>(graph().step_count()), [&](Step head) { return ~graph().fact_count(head); });
    const PathSearch::Limits limits{settings_.max_length.value_or(usual_path_length(graph())),
                                    settings_.max_paths};
    ScratchPool<PathSearch> searches(
        [&] { return PathSearch(graph(), limits, [this] { progress_.check_in_job(); }); });
    progress_.allows_until(kAfterPaths, [&] {
      progress_.for_each(heads.size(), kAfterPaths, [&](std::size_t place) {
        const Step head = heads[place];
        const Random random(mixed(mixed(options_.seed, 2), head));
        searches.use([&](PathSearch& search) {
          model_->heads[head].paths = search.measure(head, search.promising_paths(head, random), random);
        });
      });
    });
  }

  // If the stage runs out of time, some stay empty.
  std::vector<Lesson> lessons_from(const Graph& known, std::span<const Answered> asked, double stage_end,
                                   double until) {
    std::vector<Lesson> lessons(asked.size());
    progress_.allows_until(stage_end, [&] {
      for_each_question<EvidenceFinder>(
          known, *model_, asked, progress_, until,
          [&](EvidenceFinder& finder, std::size_t at) { lessons[at] = lesson_from(finder, asked[at]); });
    });
    return lessons;
  }

  // The graph's own facts are far more than those held out. One fold of them at a time is hidden, and asked
  // for.
  void practise(WeightLearner& learner) {
    const std::size_t rounds = std::clamp<std::size_t>(
        kPracticeAnswers * fold_count(graph()) / (graph().edge_count() + 1), 1, kMostRounds);
    for (std::size_t round = 0;
         round < rounds && !progress_.is_interrupted() && progress_.time_used() < kAfterPractice; ++round) {
      const auto at = [&](double part) {
        return std::lerp(kAfterPaths, kAfterPractice, ratio(static_cast<double>(round) + part, rounds));
      };
      const std::vector<Graph::Fact> hidden = fold_of(graph(), round);
      std::vector<Lesson> lessons =
          lessons_from(graph().without(hidden), questions_of(hidden), kAfterPractice, at(0.8));
      progress_.allows([&] { learner.learn(lessons, {1, 1, 1}, progress_, at(1)); });
    }
  }

  // Some questions are learnt from last, after they have given a score.
  std::optional<LinkScore> learn_held_out(WeightLearner& learner, std::span<const Answered> asked) {
    constexpr std::size_t kOneScoredIn = 10;
    constexpr std::size_t kFewestScored = 20;
    constexpr float kLateRate = 0.3F;
    std::vector<Lesson> lessons = lessons_from(graph(), asked, kAfterLessons, kAfterLessons);
    std::vector<Answered> scored;
    std::vector<Lesson> last;
    for (std::size_t at = kOneScoredIn / 2; at < asked.size(); at += kOneScoredIn) {
      scored.push_back(asked[at]);
      last.push_back(std::exchange(lessons[at], {}));
    }
    std::optional<LinkScore> score;
    progress_.allows([&] {
      learner.learn(lessons, {3, 1, kLateRate}, progress_, kAfterWeights);
      learner.store_weights();
      if (scored.size() >= kFewestScored)
        score = score_on(graph(), *model_, scored, {}, progress_, kAfterScoring);
      std::ranges::move(last, std::back_inserter(lessons));
      learner.learn(lessons, {1, kLateRate, 0}, progress_, 1);
    });
    return score;
  }

  const LinkOptions& options_;
  const Warn& warn_;
  Settings settings_;
  const graphs::NamedGraph& named_;
  Progress progress_;
  Evaluator& engine_;
  // Without the facts that are held out, if those are its own.
  std::optional<Graph> reduced_;
  std::shared_ptr<LinkModel::Impl> model_ = std::make_shared<LinkModel::Impl>();
};

}  // namespace
}  // namespace links

LearnedLinks learn_links(Evaluator& engine, const LinkOptions& options, const Warn& warn) {
  return links::LinkLearner(engine, options, warn).run();
}

}  // namespace hotpack::learn
