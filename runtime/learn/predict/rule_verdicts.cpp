// Applies rules to examples, as Prolog would try their clauses.
#include "runtime/learn/predict/predict.hpp"

namespace hotpack::learn {
namespace {

Coverage cover_by_each(Evaluator& engine, const RuleSet& set, const std::optional<Term>& head,
                       const ExampleList& examples) {
  const std::optional<Term>& learned = set.target().head;
  const Rules base = base_cases(engine, set.target());
  const bool is_recursive = set.is_recursive();
  const auto query_for = [&](const RuleSet::Rule& rule) {
    if (is_recursive) {
      if (head != learned) throw Error("recursive rules need examples of the form " + rule.head.text());
      // Prolog tries the base cases first, so what they prove goes to the first rule.
      Rules tried = &rule == set.rules().data() ? base : Rules();
      tried.push_back(rule);
      return recursive_query(tried, base, set.rules());
    }
    if (!head || !learned) return query_of(std::nullopt, rule.goals);
    Substitution keys;
    keys.match(*learned, rule.head);
    return Term::clause(head == learned ? rule.head : keys.apply(*head), rule.goals);
  };
  Coverage coverage = engine.ask(transformed(set.rules(), query_for), examples);
  engine.tally(coverage, [&](std::size_t at) { return query_of(set.target(), set.rules()[at]); });
  return coverage;
}

// By example: the first rule that covers it, or their number if none does or an earlier one is undecided.
std::vector<std::size_t> deciding_rules(const Coverage& coverage) {
  const std::span<const ExampleNumber> examples = coverage.examples();
  const std::size_t none = coverage.query_count();
  std::vector<std::size_t> deciding(examples.size(), none);
  for (std::size_t rule = none; rule-- > 0;) {
    for_each_bit(coverage.bits(rule), [&](std::size_t at) { deciding[at] = rule; });
    for (const Undecided& one : coverage.undecided(rule))
      deciding[std::ranges::lower_bound(examples, one.example) - examples.begin()] = none;
  }
  return deciding;
}

// The shares of the classes, with one more example of each, and enough more for the predicted one to lead.
std::vector<double> chances_under(const RuleSet::Rule& rule) {
  std::vector<std::size_t> counts = transformed(rule.counts, [](std::size_t count) { return count + 1; });
  const std::size_t own = std::exchange(counts[rule.prediction], 0);
  counts[rule.prediction] = std::max(own, std::ranges::max(counts) + 1);
  const std::size_t total = std::reduce(counts.begin(), counts.end());
  return transformed(counts, [&](std::size_t count) { return ratio(count, total); });
}

Predictions predictions_by(const RuleSet& set, const ExampleList& examples,
                           std::span<const std::size_t> deciding) {
  Rules rules = set.rules();
  rules.push_back({Term(), {}, set.default_class(), set.uncovered()});
  const auto chances = transformed(rules, chances_under);
  Predictions predictions{examples};
  for (const std::size_t rule : deciding) {
    predictions.values.push_back(set.target().classes[rules[rule].prediction]);
    append(predictions.probabilities, chances[rule]);
  }
  return predictions;
}

}  // namespace

Rules base_cases(const KnowledgeBase& knowledge, const Target& target) {
  Rules base;
  for (const Tree::Definition& carried : target.background) {
    if (!target.head || !target.head->is(carried.name, carried.arity)) continue;
    for (const Term& clause : knowledge.definition({carried.name, carried.arity}).clauses)
      base.push_back(clause.is(":-", 2) ? RuleSet::Rule{clause[0], clause[1].conjuncts()}
                                        : RuleSet::Rule{clause});
  }
  return base;
}

Term recursive_query(const Rules& tried, const Rules& base, const Rules& rules) {
  const auto renamed = [&](const Term& goal) {
    return calls(goal, tried.front().head)
               ? Term::compound("$learned", {goal.arguments().begin(), goal.arguments().end()})
               : goal;
  };
  std::vector<Term> clauses;
  for (const RuleSet::Rule& rule : tried)
    clauses.push_back(Term::clause(rule.head, transformed(rule.goals, renamed)));
  for (const Rules* const called : {&base, &rules}) {
    for (const RuleSet::Rule& rule : *called)
      clauses.push_back(Term::clause(renamed(rule.head), transformed(rule.goals, renamed)));
  }
  return Term::compound("program", {Term::list(clauses)});
}

Predictions predict_by_rules(Evaluator& engine, const RuleSet& set, const std::optional<Term>& head,
                             const ExampleList& examples) {
  return predictions_by(set, examples, deciding_rules(cover_by_each(engine, set, head, examples)));
}

Predictions take_counts(const Problem& problem, RuleSet& set) {
  const Dataset& data = problem.data;
  const Coverage coverage = cover_by_each(problem.engine, set, set.target().head, data.examples);
  Rules rules = set.rules();
  for (std::size_t place = 0; place < rules.size(); ++place)
    rules[place].counts = data.leaf_for(coverage.covered(place)).counts;
  std::vector<std::size_t> uncovered(set.target().classes.size());
  const std::vector<std::size_t> deciding = deciding_rules(coverage);
  for (std::size_t at = 0; at < deciding.size(); ++at)
    uncovered[data.class_of(data.examples[at])] += deciding[at] == rules.size() ? 1 : 0;
  set = {set.target(), std::move(rules), set.default_class(), std::move(uncovered)};
  return predictions_by(set, data.examples, deciding);
}

}  // namespace hotpack::learn
