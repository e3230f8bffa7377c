// The goals of the yes-branches that lead to a node, and the queries that continue them.
#pragma once

#include <map>

#include "hotpack/term.hpp"

namespace hotpack::tree {

// A, B, ... Z, A1, B1, ...
Term variable_at(std::size_t number);

// `Head :- Goals`, or without a head `?- Goals`.
Term query_of(const std::optional<Term>& head, std::span<const Term> goals);

class Path {
 public:
  // The head's variables are ground. There is none for model blocks.
  explicit Path(std::optional<Term> head);

  Path then(std::span<const Term> test) const;

  // The test, after those goals that can affect it. On an example that got here the others have a
  // solution, and trying their further ones would only take time.
  std::vector<Term> goals_for(std::span<const Term> test) const;
  Term query_for(std::span<const Term> test) const;

 private:
  std::vector<std::size_t> groups_of(std::span<const Term> goals) const;

  std::optional<Term> head_;
  std::vector<Term> keys_;
  std::vector<Term> goals_;
  // Goals that are linked by variables other than the keys are a group, numbered by its last goal.
  std::vector<std::size_t> group_of_goal_;
  std::map<std::string, std::size_t> first_goal_of_variable_;
};

}  // namespace hotpack::tree
