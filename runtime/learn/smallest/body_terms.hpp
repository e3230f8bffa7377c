// Bodies as the terms that the engine and the user see.
#pragma once

#include "runtime/learn/smallest/rule_space.hpp"

namespace hotpack::learn {

class BodyTerms {
 public:
  explicit BodyTerms(const RuleSpace& space);

  const RuleSpace& space() const { return space_; }
  QueryList no_queries() const { return {terms_, head_}; }
  void add_query(QueryList& queries, const Body& body);
  // In this one, a goal that raises an error fails, or succeeds if it only lacks an argument.
  void add_query_past_errors(QueryList& queries, const Body& body);
  // It covers an example if the body has a solution for which the literal fails. The body must bind all the
  // literal's variables.
  void add_counterexample(QueryList& queries, const Body& body, Literal literal);

  Term clause_of(const Body& body);
  RuleSet::Rule rule_of(const Body& body);

 private:
  // The variables are renamed as they occur, so that bodies that start alike have the same first goals.
  TermIds goals_of(std::span<const Literal> ordered);
  TermId goal_of(Literal literal);

  const RuleSpace& space_;
  TermTable terms_;
  TermId head_;
  TermId negation_;
  HashMap<Literal, TermId> goals_;
};

}  // namespace hotpack::learn
