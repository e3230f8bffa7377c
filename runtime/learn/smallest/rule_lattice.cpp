#include "runtime/learn/smallest/rule_lattice.hpp"

#include <numeric>

namespace hotpack::learn {

RuleLattice::RuleLattice(const RuleTask& task, RuleSpace& space, BodyTerms& terms, const ExampleRows& rows,
                         BestProgram& best)
    : task_(task),
      space_(space),
      terms_(terms),
      rows_(rows),
      budget_(best.budget()),
      tester_(task, rows, terms, best) {
  rules_.emplace_back().reach = rows.all();
  ids_.try_emplace(body(0), 0);
}

const Term& RuleLattice::clause(Id rule) {
  std::optional<Term>& known = rules_[rule].clause;
  return known ? *known : known.emplace(terms_.clause_of(body(rule)));
}

// The goals that run before the recursive one, if there is one.
Body RuleLattice::before_recursion(const Body& body) const {
  Body start = space_.in_running_order(body);
  start.erase(
      std::ranges::find_if(start, [&](Literal literal) { return space_.declared().is_recursive(literal); }),
      start.end());
  return start;
}

// The bodies are canonical. Returns their ids, in ascending order and each once.
std::vector<RuleLattice::Id> RuleLattice::add(std::vector<Body> bodies) {
  std::vector<Id> ids;
  const auto first_new = static_cast<Id>(rules_.size());
  Trials trials(rows_.words());
  std::vector<std::size_t> untested;
  for (Body& body : bodies) {
    constexpr std::size_t kBetweenChecks = 4096;
    if (ids.size() % kBetweenChecks == 0) task_.watch.check();
    const auto [known, is_new] = ids_.try_emplace(body, static_cast<Id>(rules_.size()));
    ids.push_back(known->second);
    if (!is_new) continue;
    Body start = before_recursion(body);
    const auto tested = ids_.find(space_.canonical(start));
    const bool is_known = tested != ids_.end() && tested->second < first_new;
    if (!is_known) untested.push_back(trials.size());
    trials.add({std::move(start)}, is_known ? reach(tested->second) : rows_.all());
    rules_.push_back({std::move(body), {}});
  }
  tester_.narrow(trials, untested);
  for (std::size_t at = 0; at < trials.size(); ++at) {
    Rule& rule = rules_[first_new + at];
    rule.reach.assign(trials.row(at).begin(), trials.row(at).end());
    const std::size_t errors = runtime::count_common(rule.reach, rows_.is_negative());
    const std::size_t most_errors = task_.settings.rules.noisy ? task_.positives.size() : 0;
    rule.is_fit = space_.is_whole(rule.body) &&
                  (space_.declared().is_recursive(rule.body) ? rule.body.size() > 1 : errors <= most_errors);
  }
  std::ranges::sort(ids);
  ids.erase(std::ranges::unique(ids).begin(), ids.end());
  return ids;
}

std::vector<RuleLattice::Id> RuleLattice::shorter(Id rule) const {
  const Body& own = body(rule);
  std::vector<Id> found;
  for (std::size_t left_out = 0; left_out < own.size(); ++left_out) {
    if (space_.declared().is_recursive(own[left_out])) continue;
    const auto known = ids_.find(space_.canonical(without_literal(own, left_out)));
    if (known != ids_.end() && rules_[known->second].is_fit) found.push_back(known->second);
  }
  return found;
}

// A first recursive rule has no literal that it could do without. So none of its steps is a mere test.
bool RuleLattice::leads_on(const Body& body, Literal step) const {
  const Mask bound = variables_of(body);
  return space_.declared().is_recursive(step) || !is_within(step.variables(), bound) ||
         !space_.is_connected(body) || body.size() == 1;
}

// The bodies one step on from the unfit ones: those that are first rules, or else those that are unfit too.
std::vector<RuleLattice::Id> RuleLattice::grown(const Approach& approach, bool wants_fit) {
  const auto is_of_kind = [&](const Body& body) {
    return space_.declared().is_recursive(body) == approach.is_recursive;
  };
  std::vector<Body> bodies;
  for (const Id parent : approach.unfit) {
    const std::size_t before = bodies.size();
    space_.for_each_step(body(parent), approach.is_recursive, [&](Literal step) {
      Body longer = body(parent);
      longer.push_back(step);
      if ((approach.is_recursive && !leads_on(body(parent), step)) ||
          (wants_fit && (!is_of_kind(longer) || !space_.is_whole(longer))))
        return;
      longer = space_.canonical(longer);
      if (!is_ruled_out(longer, approach.is_recursive)) bodies.push_back(std::move(longer));
    });
    budget_.spend((bodies.size() - before) / 2);
    if (budget_.left() == 0) return {};
  }
  std::vector<Id> rules = add(std::move(bodies));
  std::erase_if(rules, [&](Id rule) {
    return (is_of_kind(body(rule)) && rules_[rule].is_fit) != wants_fit ||
           (is_of_kind(body(rule)) && !shorter(rule).empty());
  });
  return rules;
}

const std::vector<RuleLattice::Id>& RuleLattice::firsts(Approach& approach, std::size_t size) {
  while (approach.firsts.size() <= size) {
    if (approach.firsts.size() > 2) approach.unfit = grown(approach, false);
    approach.firsts.push_back(grown(approach, true));
  }
  return approach.firsts[size];
}

// A base is the first clause of its program.
bool RuleLattice::is_ruled_out(const Body& body, bool is_recursive) {
  if (!is_recursive) return space_.constraints().rule_out(body, 0);
  for (std::size_t clause = 1; clause < space_.declared().max_clauses; ++clause) {
    if (!space_.constraints().rule_out(body, clause)) return false;
  }
  return true;
}

const std::vector<RuleLattice::Id>& RuleLattice::longer(Id rule) {
  std::optional<std::vector<Id>>& known = rules_[rule].longer;
  if (known) return *known;
  std::vector<Body> bodies;
  space_.for_each_step(body(rule), false, [&](Literal step) {
    Body made = body(rule);
    made.push_back(step);
    made = space_.canonical(made);
    if (!is_ruled_out(made, space_.declared().is_recursive(made))) bodies.push_back(std::move(made));
  });
  return known.emplace(add(std::move(bodies)));
}

}  // namespace hotpack::learn
