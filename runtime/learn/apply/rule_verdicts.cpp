#include "runtime/learn/apply/rule_verdicts.hpp"

#include <numeric>

#include "runtime/base/bits/bits.hpp"
#include "runtime/learn/data/substitution.hpp"
#include "runtime/learn/models/path.hpp"

namespace hotpack::learn {
namespace {

using RuleSpan = std::span<const RuleSet::Rule>;

// The examples go to the rules that are `tried`, and their recursive calls to the others.
Term program_of(RuleSpan tried, RuleSpan base, RuleSpan rules) {
  const Term& target = tried.front().head;
  const auto renamed = [&](const Term& goal) {
    return goal.is(target.name(), target.arity())
               ? Term::compound("$learned", {goal.arguments().begin(), goal.arguments().end()})
               : goal;
  };
  std::vector<Term> clauses;
  const auto add = [&](const Term& head, std::vector<Term> goals) {
    std::ranges::transform(goals, goals.begin(), renamed);
    clauses.push_back(Term::clause(head, goals));
  };
  for (const RuleSet::Rule& rule : tried) add(rule.head, rule.goals);
  for (const RuleSpan called : {base, rules}) {
    for (const RuleSet::Rule& rule : called) add(renamed(rule.head), rule.goals);
  }
  return Term::compound("program", {Term::list(clauses)});
}

Term query_for_rule(const RuleSet& set, std::size_t place, const std::optional<Term>& head, RuleSpan base) {
  const RuleSet::Rule& rule = set.rules()[place];
  const std::optional<Term>& learned = set.target().head;
  if (set.is_recursive()) {
    if (head != learned) throw Error("recursive rules need examples of the form " + rule.head.text());
    if (place > 0) return program_for_rule(set.rules(), place, base);
    // Prolog tries the base cases first, so what they prove goes to the first rule.
    std::vector<RuleSet::Rule> tried(base.begin(), base.end());
    tried.push_back(rule);
    return program_of(tried, base, set.rules());
  }
  if (!head || !learned || head == learned) return plain_query(rule, head && learned);
  Substitution keys;
  keys.match(*learned, rule.head);
  return Term::clause(keys.apply(*head), rule.goals);
}

Coverage cover_by_each(KnowledgeBase& knowledge, const RuleSet& set, const std::optional<Term>& head,
                       const ExampleList& examples, UndecidedTally& undecided) {
  const std::vector<RuleSet::Rule> base = base_cases(knowledge, set.target());
  Coverage coverage = knowledge.cover(
      {set.rules().size(), [&](std::size_t at) { return query_for_rule(set, at, head, base); }}, examples);
  undecided.add(coverage, [&](std::size_t at) { return set.clause(at).clause_text(); });
  return coverage;
}

// For each example, the first rule that covers it; or the number of rules, if none does or an earlier one
// stops.
std::vector<std::size_t> deciding_rules(const Coverage& coverage) {
  const std::span<const ExampleNumber> examples = coverage.examples();
  const std::size_t none = coverage.query_count();
  std::vector<std::size_t> deciding(examples.size(), none);
  for (std::size_t rule = none; rule-- > 0;) {
    runtime::for_each_bit(coverage.bits(rule), [&](std::size_t at) { deciding[at] = rule; });
    for (const Undecided& one : coverage.undecided(rule))
      deciding[static_cast<std::size_t>(std::ranges::lower_bound(examples, one.example) - examples.begin())] =
          none;
  }
  return deciding;
}

// The shares of the classes, with one more example of each, and enough more for the predicted one to lead.
std::vector<double> chances_from(std::span<const std::size_t> counts, std::size_t predicted) {
  std::vector<double> chances;
  for (const std::size_t count : counts) chances.push_back(static_cast<double>(count + 1));
  const double own = std::exchange(chances[predicted], 0);
  chances[predicted] = std::max(own, std::ranges::max(chances) + 1);
  const double total = std::reduce(chances.begin(), chances.end());
  for (double& chance : chances) chance /= total;
  return chances;
}

Predictions predictions_by(const RuleSet& set, const ExampleList& examples,
                           std::span<const std::size_t> deciding) {
  std::vector<std::size_t> classes;
  std::vector<std::vector<double>> chances;
  for (const RuleSet::Rule& rule : set.rules())
    chances.push_back(chances_from(rule.counts, classes.emplace_back(rule.prediction)));
  chances.push_back(chances_from(set.uncovered(), classes.emplace_back(set.default_class())));
  Predictions predictions{examples, {}, {}};
  for (const std::size_t rule : deciding) {
    predictions.values.push_back(set.target().classes[classes[rule]]);
    std::ranges::copy(chances[rule], std::back_inserter(predictions.probabilities));
  }
  return predictions;
}

}  // namespace

Term plain_query(const RuleSet::Rule& rule, bool has_head) {
  return tree::query_of(has_head ? std::optional(rule.head) : std::nullopt, rule.goals);
}

std::vector<RuleSet::Rule> base_cases(const KnowledgeBase& knowledge, const Tree::Target& target) {
  std::vector<RuleSet::Rule> base;
  for (const Tree::Definition& carried : target.background) {
    if (!target.head || !target.head->is(carried.name, carried.arity)) continue;
    for (const Term& clause : knowledge.definition({carried.name, carried.arity}).clauses)
      base.push_back(clause.is(":-", 2) ? RuleSet::Rule{clause[0], clause[1].conjuncts()}
                                        : RuleSet::Rule{clause});
  }
  return base;
}

Term program_for_rule(std::span<const RuleSet::Rule> rules, std::size_t rule,
                      std::span<const RuleSet::Rule> base) {
  return program_of(rules.subspan(rule, 1), base, rules);
}

Predictions take_counts(KnowledgeBase& knowledge, RuleSet& set, const ExampleList& examples,
                        std::span<const std::uint32_t> class_of, UndecidedTally& undecided) {
  const Coverage coverage = cover_by_each(knowledge, set, set.target().head, examples, undecided);
  std::vector<RuleSet::Rule> rules = set.rules();
  for (std::size_t place = 0; place < rules.size(); ++place) {
    std::vector<std::size_t>& counts = rules[place].counts;
    std::ranges::fill(counts, 0);
    runtime::for_each_bit(coverage.bits(place), [&](std::size_t at) { ++counts[class_of[examples[at]]]; });
  }
  std::vector<std::size_t> uncovered(set.target().classes.size());
  const std::vector<std::size_t> deciding = deciding_rules(coverage);
  for (std::size_t at = 0; at < examples.size(); ++at)
    uncovered[class_of[examples[at]]] += deciding[at] == rules.size() ? 1 : 0;
  set = {set.target(), std::move(rules), set.default_class(), std::move(uncovered)};
  return predictions_by(set, examples, deciding);
}

Predictions predict_by_rules(KnowledgeBase& knowledge, const RuleSet& set, const std::optional<Term>& head,
                             const ExampleList& examples, UndecidedTally& undecided) {
  return predictions_by(set, examples,
                        deciding_rules(cover_by_each(knowledge, set, head, examples, undecided)));
}

}  // namespace hotpack::learn
