#include "runtime/learn/methods/rule_learner.hpp"

#include <numeric>

#include "runtime/learn/apply/rule_verdicts.hpp"
#include "runtime/learn/apply/validation.hpp"
#include "runtime/learn/covering/covering.hpp"
#include "runtime/learn/data/time_limit.hpp"
#include "runtime/learn/smallest/smallest_program.hpp"

namespace hotpack::learn {
namespace {

// The classes that may get the next rules. Of two, that is pos, or else the second, as in 0 and 1. Of more,
// it is any of the few rarest.
std::vector<std::size_t> next_classes(const Tree::Target& target, std::vector<std::size_t> left,
                                      std::span<const ExampleList> members) {
  constexpr std::size_t kMostTried = 4;
  if (target.classes.size() == 2) return {target.classes.front().is("pos", 0) ? 0U : 1U};
  std::ranges::stable_sort(left, {}, [&](std::size_t place) { return members[place].size(); });
  left.resize(std::min(left.size(), kMostTried));
  return left;
}

class RuleLearner {
 public:
  RuleLearner(KnowledgeBase& knowledge, const Task& task, const RuleRequest& request,
              UndecidedTally& undecided, const Warn& warn)
      : knowledge_(knowledge),
        task_(task),
        data_(task.data),
        request_(request),
        undecided_(undecided),
        warn_(warn),
        limit_(knowledge, task.settings.rules.time_limit),
        watch_(knowledge, task.settings.rules.time_limit, request.on_progress, request.on_better) {}

  LearnedRules learn(const ExampleList& examples) {
    std::vector<ExampleList> members(data_.target.classes.size());
    for (const ExampleNumber example : examples) members[data_.class_of[example]].push_back(example);
    std::vector<std::size_t> left(members.size());
    std::iota(left.begin(), left.end(), 0);
    const std::vector<std::size_t> zeros(members.size());
    std::vector<RuleSet::Rule> rules;
    FoundRules found;
    for (ExampleList rest = examples; left.size() > 1 && !has_stopped_;) {
      const std::size_t predicted =
          best_class(next_classes(data_.target, left, members), members, rest, found);
      for (const RuleSet::Rule& rule : found.rules)
        rules.push_back({rule.head, rule.goals, predicted, zeros});
      std::erase(left, predicted);
      rest = without(rest, members[predicted]);
    }
    const std::size_t commonest =
        std::ranges::max(left, {}, [&](std::size_t place) { return members[place].size(); });
    RuleSet set(data_.target, std::move(rules), commonest, zeros);
    Predictions predictions;
    const auto count = [&] {
      score_in_time(knowledge_, task_.settings.rules.time_limit, [&] {
        predictions = take_counts(knowledge_, set, examples, data_.class_of, undecided_);
      });
    };
    if (!survives_cancelling(count)) count();
    Scorer scorer(data_, data_);
    scorer.add(predictions);
    const Score score = scorer.score();
    // The search took each rule by itself, and gave a recursive program less of a budget.
    const bool is_optimal = found.is_optimal && score.examples - score.correct == found.errors;
    return {std::move(set), score, is_optimal, is_partial_};
  }

 private:
  // Learns rules for each against the rest, and keeps those that make the fewest errors for the size of their
  // class.
  std::size_t best_class(std::span<const std::size_t> classes, std::span<const ExampleList> members,
                         const ExampleList& examples, FoundRules& kept) {
    std::size_t best = classes.front();
    for (const std::size_t one : classes) {
      FoundRules found{.rules = {}, .errors = members[one].size()};
      has_stopped_ = !search(members[one], without(examples, members[one]), found);
      if (one == best || found.errors * members[best].size() < kept.errors * members[one].size()) {
        best = one;
        kept = std::move(found);
      }
      if (has_stopped_) break;
    }
    return best;
  }

  // Returns whether the work came to its end.
  template <typename Work>
  bool survives_cancelling(Work work) {
    try {
      work();
      return true;
    } catch (const Cancelled&) {
      if (!request_.keeps_partial || is_partial_) throw;
      is_partial_ = true;
      knowledge_.resume();
      return false;
    }
  }

  // Likewise.
  bool search(const ExampleList& positives, const ExampleList& negatives, FoundRules& found) {
    const RuleTask task{knowledge_,    task_.settings, data_,      positives, negatives,
                        request_.seed, watch_,         undecided_, warn_};
    const auto find_rules = [&] {
      task_.bias ? find_smallest_program(task, *task_.bias, found)
                 : learn_by_covering(task, task_.language, found);
    };
    try {
      return survives_cancelling([&] {
        if (!limit_.allows(find_rules)) throw OutOfTime();
      });
    } catch (const OutOfTime&) {
      warn_(fmt::format("warning: the search stopped at its time limit of {} s, with its best rules so far",
                        task_.settings.rules.time_limit));
      return false;
    }
  }

  KnowledgeBase& knowledge_;
  const Task& task_;
  const Dataset& data_;
  const RuleRequest& request_;
  UndecidedTally& undecided_;
  const Warn& warn_;
  TimeLimit limit_;
  SearchWatch watch_;
  bool is_partial_ = false;
  // By the clock, or by cancelling.
  bool has_stopped_ = false;
};

}  // namespace

LearnedRules learn_rules(KnowledgeBase& knowledge, const Task& task, const ExampleList& examples,
                         const RuleRequest& request, UndecidedTally& undecided, const Warn& warn) {
  return RuleLearner(knowledge, task, request, undecided, warn).learn(examples);
}

}  // namespace hotpack::learn
