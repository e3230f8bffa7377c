// The rules of a bias, and the steps between them. A step adds one literal whose inputs are bound.
// Invariant: each rule of the language is reached from the empty body by such steps, and so is at least one
// body on each shorter level that it contains. The search relies on that when it drops all that contains a
// body.
#pragma once

#include <absl/functional/function_ref.h>

#include "runtime/learn/bias/bias.hpp"

namespace hotpack::learn {

// Any thread may call its const functions.
class RuleSpace {
 public:
  RuleSpace(KnowledgeBase& knowledge, Bias& bias);

  const Declarations& declared() const { return declared_; }
  Constraints& constraints() { return constraints_; }
  Body canonical(const Body& body) const { return canonical_body(body, declared_.head.arity); }

  // The literals that a step may add. Their new variables are numbered on from the body's.
  void for_each_step(const Body& body, bool may_recurse, absl::FunctionRef<void(Literal)> visit) const;
  // For a body with these variables, as far as their types and the user's constraints allow it.
  bool is_step(const Body& body, Mask variables, Literal literal) const {
    return may_follow(at_start().with(variables), literal) && !has_needless_twin(literal, body);
  }
  // Whether steps lead to it.
  bool is_reachable(const Body& body) const;
  // Whether a reachable body is that of a rule, the user's constraints apart.
  bool is_whole(const Body& body) const;
  bool is_connected(const Body& body) const;
  // For each literal, the first one that variables other than the head's link it to.
  absl::InlinedVector<std::size_t, 8> parts_of(const Body& body) const;

  // A reachable body in the order in which its goals run: tests as soon as they can, and recursion last.
  Body in_running_order(const Body& body) const;
  // Whether a longer body may cover more, since it binds an argument of a fickle predicate.
  bool is_fickle(const Body& body) const;
  // Whether a goal that may stop or fail too soon runs before another that could bind or test its arguments.
  bool may_depend_on_order(const Body& body) const;
  bool has_fickle_predicates() const { return has_fickle_; }

 private:
  class Steps;

  // What the literals so far have done with the variables.
  struct Known {
    Mask seen;
    Mask bound;

    Known with(Mask variables) const { return {seen | variables, bound | variables}; }
    Known after(Literal literal) const { return with(literal.variables()); }
  };

  Known at_start() const { return {mask_below(declared_.head.arity), declared_.head.inputs}; }
  bool may_follow(Known known, Literal literal) const;
  bool has_needless_twin(Literal literal, std::span<const Literal> body) const;

  const Declarations& declared_;
  Constraints& constraints_;
  bool has_fickle_ = std::ranges::any_of(declared_.predicates, &DeclaredPredicate::is_fickle);
  // By predicate.
  std::vector<std::vector<Mask>> keys_;
  // By predicate: the places where a second variable for the same value may be of use in a later literal.
  std::vector<Mask> worth_repeating_;
  // By predicate: whether an earlier one can stand for it in every rule. No step has it then.
  std::vector<bool> is_copy_ = std::vector<bool>(declared_.predicates.size());
  // By predicate: whether a literal may come before anything links it to the head, as in zero(N), succ(N, B).
  // That is needed only where a later literal takes its output as an input.
  std::vector<bool> may_start_apart_;
};

}  // namespace hotpack::learn
