#include "runtime/learn/learners/rules/covering/best_rule.hpp"

#include "runtime/base/machines/reasons.hpp"
#include "runtime/learn/dataset/impurity.hpp"

namespace hotpack::learn {
namespace {

Term label_of(const Tally& tally) {
  return Term::list(transformed(std::array{tally.positives, tally.negatives, tally.length}, count_term));
}

// Apart from the variables of whatever asks about it.
Term as_hypothesis(const RuleSet::Rule& rule) { return renamed_apart(as_clause(rule), "Hypothesis_"); }

std::string stop_message(std::string_view what, const RuleSet::Rule& rule, std::string_view reason) {
  return fmt::format("{} stopped on {}: {}", what, as_clause(rule).text(), reason);
}

bool exceeds_language(const RuleSet::Rule& rule, const Settings& settings) {
  std::map<std::string, std::size_t> uses{{indicator_of(rule.head), 1}};
  for (const Term& goal : rule.goals) {
    if (++uses[indicator_of(goal)] > settings.language) return true;
  }
  const Term clause = as_hypothesis(rule);
  return clause.variables().size() - clause[0].variables().size() > settings.newvars;
}

}  // namespace

BestRule::BestRule(const RuleTask& task, const Rules& earlier, const ExampleList& positives,
                   const ExampleList& negatives)
    : task_(task), earlier_(earlier), positives_(positives), examples_(united(positives, negatives)) {
  if (settings_.evalfn == EvalFn::User && !task.engine.is_defined("cost", 3))
    throw Error("evalfn is user, but cost/3 is not defined");
  const double least = std::ceil(settings_.minposfrac * static_cast<double>(positives.size()));
  min_positives_ = std::max(min_positives_, static_cast<std::size_t>(least));
  // What there is to beat is no rule at all, or in Aleph one that covers a single example.
  const std::map<EvalFn, double> lowest{{EvalFn::User, -kInfinite},
                                        {EvalFn::Entropy, -0.5},
                                        {EvalFn::Gini, -0.5},
                                        {EvalFn::Wracc, 0},
                                        {EvalFn::Accuracy, 0}};
  if (!settings_.noisy)
    best_score_ = lowest.contains(settings_.evalfn) ? lowest.at(settings_.evalfn) : evalfn({1, 0, 2});
}

std::vector<Tally> BestRule::tallies_of(const Coverage& coverage, std::size_t length) const {
  const std::span<const ExampleNumber> examples = coverage.examples();
  Bits is_positive(words_for(examples.size()));
  auto next = positives_.begin();
  for (std::size_t at = 0; at < examples.size(); ++at) {
    while (next != positives_.end() && *next < examples[at]) ++next;
    if (next != positives_.end() && *next == examples[at]) set_bit(is_positive, at);
  }
  return transformed(indices(coverage.query_count()), [&](std::size_t query) {
    const std::size_t positives = count_common(coverage.bits(query), is_positive);
    return Tally{positives, coverage.covered_count(query) - positives, length};
  });
}

// While the goals run, hypothesis/3 gives the clause, as in Aleph.
Solutions BestRule::ask(const Term& pattern, std::vector<Term> goals, const RuleSet::Rule& rule,
                        const Term& label) const {
  const Term clause = as_hypothesis(rule);
  goals.insert(goals.begin(),
               Term::compound("asserta", {Term::compound("hypothesis", {clause[0], clause[1], label})}));
  return task_.engine.find_all(pattern, query_of(std::nullopt, goals), {}, 1);
}

std::optional<Term> BestRule::ask_hook(const Term& pattern, const Term& goal, const RuleSet::Rule& rule,
                                       const Term& label) const {
  const auto [found, reason] = ask(pattern, {goal}, rule, label);
  if (!reason.empty()) throw Error(stop_message(indicator_of(goal), rule, reason));
  return found.empty() ? std::nullopt : std::optional(found.front());
}

// A constraint may also call the target, which then has the rules so far and this one.
bool BestRule::breaks(const SourceTerm& constraint, const RuleSet::Rule& rule, const Tally& tally) const {
  std::vector<Term> goals;
  if (RuleSet::can_define(task_.data.target)) {
    for (const RuleSet::Rule& other : earlier_)
      goals.push_back(Term::compound("assertz", {as_hypothesis(other)}));
    goals.push_back(Term::compound("assertz", {as_hypothesis(rule)}));
  }
  goals.push_back(Term::compound("call", {constraint.term[0]}));
  const auto [found, reason] = ask({}, goals, rule, label_of(tally));
  // A recursive rule that never ends is at fault itself.
  if (!reason.empty() && !runtime::tells_of_spent_budget(reason))
    throw InputError(constraint.place, stop_message("this constraint", rule, reason));
  return !found.empty() || !reason.empty();
}

bool BestRule::is_pruned(const Clause& clause) const {
  if (!has_prune_ && settings_.language == SIZE_MAX && settings_.newvars == SIZE_MAX) return false;
  const RuleSet::Rule rule = rule_of(task_.terms, clause);
  return exceeds_language(rule, settings_) ||
         (has_prune_ && ask_hook({}, Term::compound("prune", {as_hypothesis(rule)}), rule, Term::variable()));
}

double BestRule::evalfn(const Tally& tally) const {
  const auto positives = static_cast<double>(tally.positives);
  const auto negatives = static_cast<double>(tally.negatives);
  const auto length = static_cast<double>(tally.length);
  if (settings_.noisy) return positives - negatives - length;
  const double covered = std::max(positives + negatives, 1.0);
  const double share = positives / covered;
  const double weight = settings_.m.value_or(std::sqrt(covered));
  switch (settings_.evalfn) {
    case EvalFn::Coverage: return positives - negatives;
    case EvalFn::Compression: return positives - negatives - length + 1;
    case EvalFn::Accuracy: return share;
    case EvalFn::Laplace: return (positives + 1) / (covered + 2);
    case EvalFn::MEstimate: return (positives + (weight * prior())) / (covered + weight);
    case EvalFn::Wracc: return ratio(positives - (prior() * covered), examples_.size());
    case EvalFn::Entropy: return n_log_n(share) + n_log_n(1 - share);
    case EvalFn::Gini: return -2 * share * (1 - share);
    case EvalFn::User: break;
  }
  return kInfinite;
}

double BestRule::score(const Clause& clause, const Tally& tally) const {
  if (settings_.evalfn != EvalFn::User || settings_.noisy) return evalfn(tally);
  const RuleSet::Rule rule = rule_of(task_.terms, clause);
  const Term cost = Term::variable("Cost");
  const Term goal = Term::compound("cost", {as_hypothesis(rule), label_of(tally), cost});
  return -ask_hook(cost, goal, rule, label_of(tally)).value_or(Term()).as_double().value_or(kInfinite);
}

void BestRule::offer(const Clause& clause, const Tally& tally, double score) {
  if (score <= best_score_ || score < settings_.minscore || tally.positives < min_positives_ ||
      tally.negatives > max_negatives_ ||
      ratio(tally.positives, tally.positives + tally.negatives) < min_accuracy_)
    return;
  RuleSet::Rule rule = rule_of(task_.terms, clause);
  const auto is_broken = [&](const SourceTerm& constraint) { return breaks(constraint, rule, tally); };
  if (std::ranges::any_of(settings_.named("aleph_constraint", 1), is_broken)) return;
  best_ = std::move(rule);
  best_score_ = score;
}

}  // namespace hotpack::learn
