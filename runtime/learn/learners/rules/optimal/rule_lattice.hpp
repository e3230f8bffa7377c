// The rules that a recursive program may be made of, found as they are asked for.
//
// What such a rule covers of the examples says little, since it is called on other goals too. So a rule is
// fit for a program if it is whole, and either recursive or a base that makes few enough errors by itself.
// All that contains a fit rule is fit too, or has become recursive.
#pragma once

#include "runtime/learn/learners/rules/optimal/trial_tester.hpp"

namespace hotpack::learn {

class RuleLattice {
 public:
  using Id = std::uint32_t;

  // Once the budget is spent, its lists may lack rules.
  explicit RuleLattice(Search& search) : search_(search) { ids_.try_emplace(body(0), 0); }

  std::size_t size() const { return rules_.size(); }
  bool has_given_up() const { return tester_.has_given_up(); }
  const PackedBody& body(Id rule) const { return rules_[rule].body; }
  std::size_t size_of(Id rule) const { return 1 + body(rule).size(); }
  const Term& clause(Id rule) {
    std::optional<Term>& known = rules_[rule].clause;
    return known ? *known : known.emplace(query_of(search_.task.terms, space_.clause_of(body(rule))));
  }

  // The examples that it can prove, given any answers to its recursive call.
  const Bits& reach(Id rule) const { return rules_[rule].reach; }

  // The fit rules of one size that contain no other of their kind.
  const std::vector<Id>& first_bases(std::size_t size) { return firsts(bases_, size); }
  const std::vector<Id>& first_recursive(std::size_t size) { return firsts(recursive_, size); }
  // The fit rules of its kind that have one literal more, and one less.
  const std::vector<Id>& longer(Id rule) {
    std::optional<std::vector<Id>>& known = rules_[rule].longer;
    if (known) return *known;
    std::vector<PackedBody> bodies;
    const bool is_recursive = bias_.is_recursive(body(rule));
    space_.for_each_longer(body(rule), false,
                           [&](const PackedBody& one) { admit(one, is_recursive, bodies); });
    return known.emplace(add(std::move(bodies)));
  }

  std::vector<Id> shorter(Id rule) const {
    const PackedBody& own = body(rule);
    std::vector<Id> found;
    for (std::size_t left_out = 0; left_out < own.size(); ++left_out) {
      if (bias_.is_recursive(own[left_out])) continue;
      const auto known = ids_.find(space_.canonical(without_literal(own, left_out)));
      if (known != ids_.end() && rules_[known->second].is_fit) found.push_back(known->second);
    }
    return found;
  }

 private:
  struct Rule {
    PackedBody body;
    Bits reach;
    bool is_fit = false;
    std::optional<std::vector<Id>> longer = {};
    std::optional<Term> clause = {};
  };

  // The way from the empty body to the first rules of one kind.
  struct Approach {
    bool is_recursive;
    // The bodies that are not fit yet, and have one literal less than the last of the firsts.
    std::vector<Id> unfit = {0};
    // By size.
    std::vector<std::vector<Id>> firsts = {{}, {}};
  };

  const std::vector<Id>& firsts(Approach& approach, std::size_t size) {
    while (approach.firsts.size() <= size) {
      if (approach.firsts.size() > 2) approach.unfit = grown(approach, false);
      approach.firsts.push_back(grown(approach, true));
    }
    return approach.firsts[size];
  }

  // The bodies one step on from the unfit ones: those that are first rules, or else those that are unfit too.
  std::vector<Id> grown(const Approach& approach, bool wants_fit) {
    const auto is_of_kind = [&](const PackedBody& body) {
      return bias_.is_recursive(body) == approach.is_recursive;
    };
    std::vector<PackedBody> bodies;
    for (const Id parent : approach.unfit) {
      const std::size_t before = bodies.size();
      space_.for_each_longer(body(parent), approach.is_recursive, [&](const PackedBody& longer) {
        if (approach.is_recursive && !leads_on(body(parent), longer.back())) return;
        if (!wants_fit || (is_of_kind(longer) && space_.is_whole(longer)))
          admit(longer, approach.is_recursive, bodies);
      });
      search_.spend((bodies.size() - before) / 2);
      if (search_.left() == 0) return {};
    }
    std::vector<Id> rules = add(std::move(bodies));
    std::erase_if(rules, [&](Id rule) {
      return (is_of_kind(body(rule)) && rules_[rule].is_fit) != wants_fit ||
             (is_of_kind(body(rule)) && !shorter(rule).empty());
    });
    return rules;
  }

  // A first recursive rule has no literal that it could do without. So none of its steps is a mere test.
  bool leads_on(const PackedBody& body, Literal step) const {
    const bool is_test = !bias_.is_recursive(step) && is_within(step.variables(), variables_of(body));
    return !is_test || !space_.is_connected(body) || body.size() == 1;
  }

  // Appends its canonical form, if the constraints leave it a place. A base is the first clause of its
  // program.
  void admit(const PackedBody& body, bool is_recursive, std::vector<PackedBody>& bodies) {
    PackedBody canonical = space_.canonical(body);
    for (std::size_t clause = is_recursive ? 1 : 0; clause < (is_recursive ? bias_.max_clauses : 1);
         ++clause) {
      if (!bias_.constraints->rule_out(canonical, clause)) return bodies.push_back(std::move(canonical));
    }
  }

  // The bodies are canonical. Returns their ids, in ascending order and each once.
  std::vector<Id> add(std::vector<PackedBody> bodies) {
    std::vector<Id> ids;
    const auto first_new = static_cast<Id>(rules_.size());
    Trials trials;
    Places untested;
    for (PackedBody& body : bodies) {
      constexpr std::size_t kBetweenChecks = 4096;
      if (ids.size() % kBetweenChecks == 0) search_.task.progress.check();
      const auto [known, is_new] = ids_.try_emplace(body, static_cast<Id>(rules_.size()));
      ids.push_back(known->second);
      if (!is_new) continue;
      // The goals that run before the recursive one, if there is one.
      PackedBody start = space_.in_running_order(body);
      start.erase(std::ranges::find_if(start, [&](Literal one) { return bias_.is_recursive(one); }),
                  start.end());
      const auto tested = ids_.find(space_.canonical(start));
      const bool is_known = tested != ids_.end() && tested->second < first_new;
      if (!is_known) untested.push_back(trials.size());
      trials.push_back({std::move(start), is_known ? reach(tested->second) : rows_.all});
      rules_.push_back({std::move(body), {}});
    }
    tester_.narrow(trials, untested);
    for (std::size_t at = 0; at < trials.size(); ++at) {
      Rule& rule = rules_[first_new + at];
      rule.reach = std::move(trials[at].row);
      const std::size_t errors = rows_.negatives_in(rule.reach);
      const std::size_t most_errors = search_.is_noisy ? search_.task.positives.size() : 0;
      rule.is_fit = space_.is_whole(rule.body) &&
                    (bias_.is_recursive(rule.body) ? rule.body.size() > 1 : errors <= most_errors);
    }
    return sorted_distinct(std::move(ids));
  }

  Search& search_;
  const Bias& bias_ = search_.bias;
  RuleSpace& space_ = search_.space;
  const ExampleRows& rows_ = search_.rows;
  TrialTester tester_{search_};
  // A reference to one stays valid.
  std::deque<Rule> rules_{{{}, rows_.all}};
  BodyMap<Id> ids_;
  Approach bases_{false};
  Approach recursive_{true};
};

}  // namespace hotpack::learn
