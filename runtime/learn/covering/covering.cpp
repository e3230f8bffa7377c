#include "runtime/learn/covering/covering.hpp"

#include "runtime/learn/apply/rule_verdicts.hpp"
#include "runtime/learn/covering/beam_search.hpp"
#include "runtime/learn/covering/bottom_search.hpp"
#include "runtime/learn/search/barren_language.hpp"
#include "runtime/learn/terms/mixing.hpp"

namespace hotpack::learn {
namespace {

class Covering {
 public:
  Covering(const RuleTask& task, const Language& language, FoundRules& found)
      : task_(task),
        language_(language),
        found_(found),
        has_bottom_(!task.settings.has_ace_modes()),
        standards_(task.settings.rules, has_bottom_),
        uncovered_(task.positives),
        negatives_(task.negatives) {}

  void run() { has_bottom_ ? cover_seeds() : cover_by_beam(); }

 private:
  void cover_seeds() {
    if (language_.modes.empty() && language_.recursive_modes.empty())
      throw Error("no rule can be made: no modeb names a predicate that is defined and has a determination");
    TermTable terms;
    Saturator saturator(task_, language_, terms);
    for (ExampleList seeds = uncovered_; !seeds.empty();) {
      const ExampleList tried = draw(seeds);
      const bool has_rule = add_best([&](Judge& judge) {
        for (const ExampleNumber seed : tried) search_under(saturator.saturate(seed), task_, terms, judge);
      });
      if (!has_rule && keeps_facts()) add({task_.knowledge.example(tried.front())});
      if (!has_rule) seeds = without(seeds, {tried.front()});
      seeds = without(seeds, without(seeds, uncovered_));
      note_left(seeds);
    }
  }

  void cover_by_beam() {
    const ExampleList examples = united(task_.positives, task_.negatives);
    Refiner refiner(task_.knowledge, task_.settings, task_.data, language_, examples);
    require_candidates(refiner, examples);
    while (!uncovered_.empty() && add_best([&](Judge& judge) { search_by_beam(refiner, task_, judge); }))
      note_left(uncovered_);
  }

  void note_left(const ExampleList& left) {
    task_.watch.note_done(1 -
                          (static_cast<double>(left.size()) / static_cast<double>(task_.positives.size())));
  }

  // As in Aleph, a seed without a rule stays as a fact.
  bool keeps_facts() const {
    return standards_.positives == 1 && !task_.settings.rules.noisy && RuleSet::can_define(task_.data.target);
  }

  ExampleList draw(ExampleList seeds) const {
    const std::size_t wanted = task_.settings.rules.samplesize;
    if (wanted == 0) return {seeds.front()};
    const std::uint64_t round = mixed(task_.seed, seeds.size());
    std::ranges::sort(seeds, {}, [&](ExampleNumber seed) { return mixed(round, seed); });
    seeds.resize(std::min(wanted, seeds.size()));
    return seeds;
  }

  // Returns whether it has covered another example.
  template <typename Search>
  bool add_best(Search search) {
    // A negative example that is covered already costs no more, when errors are counted.
    Judge judge(task_, standards_, found_.rules, uncovered_,
                task_.settings.rules.noisy ? negatives_ : task_.negatives);
    try {
      search(judge);
    } catch (...) {
      // The best so far counts, however the search ends.
      if (const std::optional<RuleSet::Rule>& best = judge.best()) found_.rules.push_back(*best);
      throw;
    }
    const std::size_t before = uncovered_.size();
    if (const std::optional<RuleSet::Rule>& best = judge.best()) add(*best);
    return uncovered_.size() < before;
  }

  void add(const RuleSet::Rule& rule) {
    found_.rules.push_back(rule);
    const bool is_plain = language_.recursive_modes.empty();
    const auto query = [&](std::size_t /*only*/) {
      return is_plain ? plain_query(rule, task_.data.target.head.has_value())
                      : program_for_rule(found_.rules, found_.rules.size() - 1,
                                         base_cases(task_.knowledge, task_.data.target));
    };
    const CoverOptions options{.max_inferences = is_plain ? 0 : task_.settings.rules.program_inferences};
    const ExampleList covered =
        task_.knowledge.cover_with({1, query}, united(uncovered_, negatives_), options).covered(0);
    uncovered_ = without(uncovered_, covered);
    negatives_ = without(negatives_, covered);
    size_ += 1 + rule.goals.size();
    found_.errors = uncovered_.size() + task_.negatives.size() - negatives_.size();
    task_.watch.note_better({size_, found_.errors});
  }

  const RuleTask& task_;
  const Language& language_;
  FoundRules& found_;
  bool has_bottom_;
  Standards standards_;
  // The examples that no rule covers yet.
  ExampleList uncovered_;
  ExampleList negatives_;
  std::size_t size_ = 0;
};

}  // namespace

void learn_by_covering(const RuleTask& task, const Language& language, FoundRules& found) {
  Covering(task, language, found).run();
}

}  // namespace hotpack::learn
