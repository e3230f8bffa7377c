// Rules that tell the class of an example. The first that covers it decides, and if none does, it has the
// default class. A set belongs to no engine and never changes.
#pragma once

#include "hotpack/tree.hpp"

namespace hotpack {

class HOTPACK_API RuleSet {
 public:
  // As Tree::kFormatVersion, for Model::parse and Model::load.
  static constexpr int kFormatVersion = 2;

  struct Rule {
    // An instance of the target's head; `_` for model blocks.
    Term head;
    // Empty for a fact.
    std::vector<Term> goals = {};
    // A place among the target's classes.
    std::size_t prediction = 0;
    // The training examples of each class that it covers, whether or not another rule does.
    std::vector<std::size_t> counts = {};
  };

  // `uncovered` has the training examples of each class that no rule covers. Throws Error unless the parts
  // fit each other.
  RuleSet(Tree::Target target, std::vector<Rule> rules, std::size_t default_class,
          std::vector<std::size_t> uncovered);

  const Tree::Target& target() const { return target_; }
  const std::vector<Rule>& rules() const { return rules_; }
  std::size_t default_class() const { return default_class_; }
  const std::vector<std::size_t>& uncovered() const { return uncovered_; }

  // Whether rules for this target are simply the clauses of its predicate: there are two classes, and the
  // examples are goals that have no class among their arguments. Only then may rules be recursive.
  static bool can_define(const Tree::Target& target);
  bool is_recursive() const;
  // Its literals, heads included.
  std::size_t size() const;
  // A clause of the target if can_define() holds, and else one of hotpack_rule(Example, Class).
  Term clause(std::size_t rule) const;

  std::string text() const;
  std::string json() const;
  std::string dot() const;
  std::string svg() const;
  // A Prolog program: the clauses, and hotpack_predict(Example, Prediction).
  std::string program() const;

 private:
  Tree::Target target_;
  std::vector<Rule> rules_;
  std::size_t default_class_;
  std::vector<std::size_t> uncovered_;
};

}  // namespace hotpack
