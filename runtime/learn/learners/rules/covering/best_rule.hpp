// Scores the clauses tried for the next rule, by Aleph's settings and the user's hooks, and keeps the best.
#pragma once

#include "runtime/learn/learners/rule_task.hpp"
#include "runtime/learn/refine/bottom_clause.hpp"

namespace hotpack::learn {

// The examples that a clause covers, and its literals with the head. Aleph calls this its label.
struct Tally {
  std::size_t positives;
  std::size_t negatives;
  std::size_t length;
};

class BestRule {
 public:
  // `positives` are those that none of the `earlier` rules covers.
  BestRule(const RuleTask& task, const Rules& earlier, const ExampleList& positives,
           const ExampleList& negatives);

  std::size_t max_length() const { return max_length_; }
  const Rules& earlier() const { return earlier_; }
  const ExampleList& examples() const { return examples_; }
  // The share of those that are positive.
  double prior() const { return ratio(positives_.size(), examples_.size()); }
  // For each query of a batch.
  std::vector<Tally> tallies_of(const Coverage& coverage, std::size_t length) const;

  // Whether the clause is to be neither tried nor refined.
  bool is_pruned(const Clause& clause) const;
  // The higher the better.
  double score(const Clause& clause, const Tally& tally) const;
  // Keeps the clause if it is acceptable and better than the best.
  void offer(const Clause& clause, const Tally& tally, double score);
  // Whether a clause could be kept if it had this length and these positives, and covered no negative.
  bool could_win(std::size_t positives, std::size_t length) const {
    return length <= max_length_ && positives >= min_positives_ &&
           evalfn({positives, 0, length}) > best_score_;
  }
  const std::optional<RuleSet::Rule>& rule() const { return best_; }

 private:
  double evalfn(const Tally& tally) const;
  Solutions ask(const Term& pattern, std::vector<Term> goals, const RuleSet::Rule& rule,
                const Term& label) const;
  std::optional<Term> ask_hook(const Term& pattern, const Term& goal, const RuleSet::Rule& rule,
                               const Term& label) const;
  bool breaks(const SourceTerm& constraint, const RuleSet::Rule& rule, const Tally& tally) const;

  const RuleTask& task_;
  const Settings& settings_ = task_.settings;
  const Rules& earlier_;
  const ExampleList& positives_;
  ExampleList examples_;
  // Aleph's modes get Aleph's defaults.
  bool is_alephs_ = !settings_.has_ace_modes();
  bool has_prune_ = !settings_.named("modeb", 2).empty() && task_.engine.is_defined("prune", 1);
  std::size_t max_length_ = settings_.clauselength.value_or(is_alephs_ ? 4 : 6);
  std::size_t max_negatives_ =
      settings_.noisy ? SIZE_MAX : settings_.noise.value_or(is_alephs_ ? 0 : SIZE_MAX);
  double min_accuracy_ = settings_.minacc.value_or(is_alephs_ || settings_.noisy ? 0 : 0.6);
  std::size_t min_positives_ = std::max<std::size_t>(settings_.minpos.value_or(is_alephs_ ? 1 : 2), 1);
  double best_score_ = 0;
  std::optional<RuleSet::Rule> best_;
};

// The two searches for one rule, which offer it their clauses. This is Aleph's, through those whose goals are
// some of a bottom clause's. Recursive ones may call the earlier rules.
void search_under(const BottomClause& bottom, const RuleTask& task, BestRule& best);
// For a bias without bottom clauses. It refines the few most promising clauses of each step.
void search_by_beam(const Refiner& refiner, const RuleTask& task, BestRule& best);

}  // namespace hotpack::learn
