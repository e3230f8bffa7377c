#include "runtime/learn/covering/judge.hpp"

#include <cmath>
#include <map>

#include "runtime/base/machines/reasons.hpp"
#include "runtime/learn/data/substitution.hpp"
#include "runtime/learn/models/path.hpp"

namespace hotpack::learn {
namespace {

Term label_of(const std::optional<Tally>& tally) {
  if (!tally) return Term::variable();
  std::vector<Term> numbers;
  for (const std::size_t number : {tally->positives, tally->negatives, tally->length})
    numbers.push_back(Term::integer(static_cast<std::int64_t>(number)));
  return Term::list(numbers);
}

// Apart from the variables of whatever asks about it.
Term as_hypothesis(const RuleSet::Rule& rule) {
  std::size_t anonymous = 0;
  return Term::clause(rule.head, rule.goals).replace([&](const Term& part) -> std::optional<Term> {
    if (!part.is_variable()) return std::nullopt;
    return Term::variable("Hypothesis_" + (part.name() == "_" ? std::to_string(++anonymous) : part.name()));
  });
}

std::string stop_message(std::string_view what, const RuleSet::Rule& rule, std::string_view reason) {
  return fmt::format("{} stopped on {}: {}", what, Term::clause(rule.head, rule.goals).text(), reason);
}

bool exceeds_language(const RuleSet::Rule& rule, const RuleSettings& settings) {
  std::map<std::string, std::size_t> uses{{indicator_of(rule.head), 1}};
  if (std::ranges::any_of(rule.goals,
                          [&](const Term& goal) { return ++uses[indicator_of(goal)] > settings.language; }))
    return true;
  const Term clause = as_hypothesis(rule);
  return clause.variables().size() - clause[0].variables().size() > settings.newvars;
}

}  // namespace

Standards::Standards(const RuleSettings& settings, bool has_bottom)
    : length(settings.clauselength.value_or(has_bottom ? 4 : 6)),
      noise(settings.noisy ? SIZE_MAX : settings.noise.value_or(has_bottom ? 0 : SIZE_MAX)),
      accuracy(settings.minacc.value_or(has_bottom || settings.noisy ? 0 : 0.6)),
      positives(std::max<std::size_t>(settings.minpos.value_or(has_bottom ? 1 : 2), 1)) {}

Judge::Judge(const RuleTask& task, const Standards& standards, std::span<const RuleSet::Rule> earlier,
             const ExampleList& positives, const ExampleList& negatives)
    : task_(task),
      settings_(task.settings.rules),
      standards_(standards),
      earlier_(earlier),
      positives_(positives),
      examples_(united(positives, negatives)),
      has_prune_(!task.settings.named("modeb", 2).empty() && task.knowledge.is_defined("prune", 1)) {
  if (settings_.merit == Merit::User && !task.knowledge.is_defined("cost", 3))
    throw Error("evalfn is user, but cost/3 is not defined");
  const double least = std::ceil(settings_.minposfrac * static_cast<double>(positives.size()));
  standards_.positives = std::max(standards_.positives, static_cast<std::size_t>(least));
  // What there is to beat is no rule at all, or in Aleph one that covers a single example.
  const std::map<Merit, double> lowest{{Merit::User, -kInfinite},
                                       {Merit::Entropy, -0.5},
                                       {Merit::Gini, -0.5},
                                       {Merit::RelativeAccuracy, 0},
                                       {Merit::Accuracy, 0}};
  const auto fixed = lowest.find(settings_.merit);
  best_merit_ = settings_.noisy ? 0 : fixed != lowest.end() ? fixed->second : merit_of({1, 0, 2});
}

runtime::Bits Judge::positives_among(const ExampleList& examples) const {
  runtime::Bits bits(runtime::words_for(examples.size()));
  auto next = positives_.begin();
  for (std::size_t at = 0; at < examples.size(); ++at) {
    while (next != positives_.end() && *next < examples[at]) ++next;
    if (next != positives_.end() && *next == examples[at]) runtime::set_bit(bits, at);
  }
  return bits;
}

// While the goals run, hypothesis/3 gives the clause, as in Aleph.
Solutions Judge::ask(const Term& pattern, std::vector<Term> goals, const RuleSet::Rule& rule,
                     const std::optional<Tally>& tally) const {
  const Term clause = as_hypothesis(rule);
  goals.insert(
      goals.begin(),
      Term::compound("asserta", {Term::compound("hypothesis", {clause[0], clause[1], label_of(tally)})}));
  return task_.knowledge.find_all(pattern, tree::query_of(std::nullopt, goals), {}, 1);
}

std::optional<Term> Judge::ask_hook(const Term& pattern, const Term& goal, const RuleSet::Rule& rule,
                                    const std::optional<Tally>& tally) const {
  const auto [found, reason] = ask(pattern, {goal}, rule, tally);
  if (!reason.empty()) throw Error(stop_message(indicator_of(goal), rule, reason));
  return found.empty() ? std::nullopt : std::optional(found.front());
}

// A constraint may also call the target, which then has the rules so far and this one.
bool Judge::breaks(const SourceTerm& constraint, const RuleSet::Rule& rule, const Tally& tally) const {
  std::vector<Term> goals;
  if (RuleSet::can_define(task_.data.target)) {
    for (const RuleSet::Rule& other : earlier_)
      goals.push_back(Term::compound("assertz", {as_hypothesis(other)}));
    goals.push_back(Term::compound("assertz", {as_hypothesis(rule)}));
  }
  goals.push_back(Term::compound("call", {constraint.term}));
  const auto [found, reason] = ask({}, goals, rule, tally);
  // A recursive rule that never ends is at fault itself.
  if (!reason.empty() && !runtime::tells_of_spent_budget(reason))
    throw InputError(constraint.place, stop_message("this constraint", rule, reason));
  return !found.empty() || !reason.empty();
}

bool Judge::is_pruned(const MakeRule& make) const {
  if (!has_prune_ && settings_.language == SIZE_MAX && settings_.newvars == SIZE_MAX) return false;
  const RuleSet::Rule rule = make();
  if (exceeds_language(rule, settings_)) return true;
  return has_prune_ && ask_hook({}, Term::compound("prune", {as_hypothesis(rule)}), rule, {});
}

double Judge::merit_of(const Tally& tally) const {
  const auto positives = static_cast<double>(tally.positives);
  const auto negatives = static_cast<double>(tally.negatives);
  const auto length = static_cast<double>(tally.length);
  if (settings_.noisy) return positives - negatives - length;
  const double covered = std::max(positives + negatives, 1.0);
  const double share = positives / covered;
  const auto all = static_cast<double>(examples_.size());
  const double prior = static_cast<double>(positives_.size()) / all;
  const auto information = [](double part) { return part > 0 ? part * std::log2(part) : 0; };
  switch (settings_.merit) {
    case Merit::Coverage: return positives - negatives;
    case Merit::Compression: return positives - negatives - length + 1;
    case Merit::Accuracy: return share;
    case Merit::Laplace: return (positives + 1) / (covered + 2);
    case Merit::MEstimate: {
      const double weight = settings_.m.value_or(std::sqrt(covered));
      return (positives + (weight * prior)) / (covered + weight);
    }
    case Merit::RelativeAccuracy: return (positives - (prior * covered)) / all;
    case Merit::Entropy: return information(share) + information(1 - share);
    case Merit::Gini: return -2 * share * (1 - share);
    case Merit::User: break;
  }
  return kInfinite;
}

double Judge::merit(const Tally& tally, const MakeRule& make) const {
  if (settings_.merit != Merit::User || settings_.noisy) return merit_of(tally);
  const RuleSet::Rule rule = make();
  const Term cost = Term::variable("Cost");
  const std::optional<Term> found =
      ask_hook(cost, Term::compound("cost", {as_hypothesis(rule), label_of(tally), cost}), rule, tally);
  return -found.value_or(Term()).as_double().value_or(kInfinite);
}

bool Judge::offer(const Tally& tally, double merit, const MakeRule& make) {
  const auto covered = static_cast<double>(tally.positives + tally.negatives);
  if (merit <= best_merit_ || merit < settings_.minscore || tally.positives < standards_.positives ||
      tally.negatives > standards_.noise ||
      static_cast<double>(tally.positives) / covered < standards_.accuracy)
    return false;
  RuleSet::Rule rule = make();
  if (std::ranges::any_of(settings_.constraints,
                          [&](const SourceTerm& one) { return breaks(one, rule, tally); }))
    return false;
  best_ = std::move(rule);
  best_merit_ = merit;
  return true;
}

bool Judge::could_win(std::size_t positives, std::size_t length) const {
  return length <= standards_.length && positives >= standards_.positives &&
         merit_of({positives, 0, length}) > best_merit_;
}

}  // namespace hotpack::learn
