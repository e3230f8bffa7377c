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
  const Term& clause(Id rule);
  // The examples that it can prove, given any answers to its recursive call.
  const Bits& reach(Id rule) const { return rules_[rule].reach; }

  // The fit rules of one size that contain no other of their kind.
  const std::vector<Id>& first_bases(std::size_t size) { return firsts(bases_, size); }
  const std::vector<Id>& first_recursive(std::size_t size) { return firsts(recursive_, size); }
  // The fit rules of its kind that have one literal more, and one less.
  const std::vector<Id>& longer(Id rule);
  std::vector<Id> shorter(Id rule) const;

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

  const std::vector<Id>& firsts(Approach& approach, std::size_t size);
  std::vector<Id> grown(const Approach& approach, bool wants_fit);
  bool leads_on(const PackedBody& body, Literal step) const;
  void admit(const PackedBody& body, bool is_recursive, std::vector<PackedBody>& bodies);
  std::vector<Id> add(std::vector<PackedBody> bodies);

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
