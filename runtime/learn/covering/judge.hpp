// Judges the clauses that are tried for the next rule, and keeps the best: by Aleph's settings, and by the
// user's prune/1, cost/3 and constraints.
#pragma once

#include "runtime/base/bits/bits.hpp"
#include "runtime/learn/rules/rule_task.hpp"

namespace hotpack::learn {

// What a clause must meet, with the defaults filled in.
struct Standards {
  // `has_bottom` is for Aleph's modes, which get Aleph's defaults.
  Standards(const RuleSettings& settings, bool has_bottom);

  std::size_t length;
  std::size_t noise;
  double accuracy;
  std::size_t positives;
};

// The examples that a clause covers, and its literals with the head.
struct Tally {
  std::size_t positives;
  std::size_t negatives;
  std::size_t length;
};

class Judge {
 public:
  // Most clauses are judged by their tally alone, so they are made only on demand.
  using MakeRule = std::function<RuleSet::Rule()>;

  // `positives` are those that none of the `earlier` rules covers.
  Judge(const RuleTask& task, const Standards& standards, std::span<const RuleSet::Rule> earlier,
        const ExampleList& positives, const ExampleList& negatives);

  const Standards& standards() const { return standards_; }
  std::span<const RuleSet::Rule> earlier() const { return earlier_; }
  const ExampleList& examples() const { return examples_; }
  // A bit for each of the examples of a batch, set for the positive ones.
  runtime::Bits positives_among(const ExampleList& examples) const;

  // Whether the clause is to be neither tried nor refined.
  bool is_pruned(const MakeRule& make) const;
  // The higher the better.
  double merit(const Tally& tally, const MakeRule& make) const;
  // Keeps the clause if it is acceptable and better than the best. Returns whether it was kept.
  bool offer(const Tally& tally, double merit, const MakeRule& make);
  // Whether a clause could be kept if it had this length and these positives, and covered no negative.
  bool could_win(std::size_t positives, std::size_t length) const;

  const std::optional<RuleSet::Rule>& best() const { return best_; }

 private:
  double merit_of(const Tally& tally) const;
  Solutions ask(const Term& pattern, std::vector<Term> goals, const RuleSet::Rule& rule,
                const std::optional<Tally>& tally) const;
  std::optional<Term> ask_hook(const Term& pattern, const Term& goal, const RuleSet::Rule& rule,
                               const std::optional<Tally>& tally) const;
  bool breaks(const SourceTerm& constraint, const RuleSet::Rule& rule, const Tally& tally) const;

  const RuleTask& task_;
  const RuleSettings& settings_;
  Standards standards_;
  std::span<const RuleSet::Rule> earlier_;
  const ExampleList& positives_;
  ExampleList examples_;
  bool has_prune_;
  double best_merit_;
  std::optional<RuleSet::Rule> best_;
};

}  // namespace hotpack::learn
