// Sequential covering: learns one rule at a time, and sets aside the positive examples that it covers.
#include "runtime/learn/learners/rules/covering/best_rule.hpp"

namespace hotpack::learn {
namespace {

class Covering {
 public:
  Covering(const RuleTask& task, FoundRules& found) : task_(task), found_(found) {}

  void cover_seeds() {
    if (task_.bias.modes.empty())
      throw Error("no rule can be made: no modeb names a predicate that is defined and has a determination");
    // As in Aleph, a seed without a rule stays as a fact.
    const bool keeps_facts =
        settings_.minpos.value_or(1) <= 1 && !settings_.noisy && RuleSet::can_define(task_.data.target);
    for (ExampleList seeds = uncovered_; !seeds.empty();) {
      const ExampleList tried = draw(seeds);
      const bool has_rule = add_best([&](BestRule& best) {
        for (const ExampleNumber seed : tried)
          search_under(saturate(task_, task_.bias, task_.positives, seed, task_.progress), task_, best);
      });
      if (!has_rule && keeps_facts) add({task_.engine.example(tried.front())});
      if (!has_rule) seeds = without(seeds, {tried.front()});
      seeds = without(seeds, without(seeds, uncovered_));
      task_.progress.note(1 - ratio(seeds.size(), task_.positives.size()));
    }
  }

  void cover_by_beam() {
    // Its thresholds are for the classes that are left.
    const Dataset left = task_.data.on(united(task_.positives, task_.negatives));
    const Problem problem{task_.engine, settings_, left, task_.warn};
    const Refiner refiner(problem, task_.bias);
    refiner.require_steps();
    while (!uncovered_.empty() && add_best([&](BestRule& best) { search_by_beam(refiner, task_, best); }))
      task_.progress.note(1 - ratio(uncovered_.size(), task_.positives.size()));
  }

 private:
  ExampleList draw(const ExampleList& seeds) const {
    if (settings_.samplesize == 0) return {seeds.front()};
    const std::uint64_t round = mixed(task_.seed, seeds.size());
    return first_of(sorted_by(seeds, [&](ExampleNumber seed) { return mixed(round, seed); }),
                    settings_.samplesize);
  }

  // Returns whether it has covered another example.
  bool add_best(const std::function<void(BestRule&)>& search) {
    // A negative example that is covered already costs no more, when errors are counted.
    BestRule best(task_, found_.rules, uncovered_, settings_.noisy ? negatives_ : task_.negatives);
    try {
      search(best);
    } catch (...) {
      // The best so far counts, however the search ends.
      if (const std::optional<RuleSet::Rule>& rule = best.rule()) found_.rules.push_back(*rule);
      throw;
    }
    const std::size_t before = uncovered_.size();
    if (const std::optional<RuleSet::Rule>& rule = best.rule()) add(*rule);
    return uncovered_.size() < before;
  }

  void add(const RuleSet::Rule& rule) {
    found_.rules.push_back(rule);
    const Target& target = task_.data.target;
    const bool is_plain = !task_.bias.has_recursion();
    const Term query = is_plain ? query_of(target, rule)
                                : recursive_query({rule}, base_cases(task_.engine, target), found_.rules);
    const CoverOptions options{.max_inferences = is_plain ? 0 : settings_.program_inferences};
    const auto covered = task_.engine.ask({&query, 1}, united(uncovered_, negatives_), options).covered(0);
    uncovered_ = without(uncovered_, covered);
    negatives_ = without(negatives_, covered);
    size_ += 1 + rule.goals.size();
    found_.errors = uncovered_.size() + task_.negatives.size() - negatives_.size();
    task_.on_better_rules({size_, found_.errors});
  }

  const RuleTask& task_;
  const Settings& settings_ = task_.settings;
  FoundRules& found_;
  // The examples that no rule covers yet.
  ExampleList uncovered_ = task_.positives;
  ExampleList negatives_ = task_.negatives;
  std::size_t size_ = 0;
};

}  // namespace

void learn_by_covering(const RuleTask& task, FoundRules& found) {
  Covering covering(task, found);
  task.settings.has_ace_modes() ? covering.cover_by_beam() : covering.cover_seeds();
}

}  // namespace hotpack::learn
