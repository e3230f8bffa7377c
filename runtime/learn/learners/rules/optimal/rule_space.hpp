// The rules of Popper's bias as packed bodies, and the steps between them. A step adds one literal whose
// inputs are bound. Invariant: steps from the empty body reach each rule, and at least one body of each
// shorter length in it. The search relies on that when it drops all that contains a body.
#pragma once

#include <absl/functional/function_ref.h>

#include <mutex>

#include "runtime/learn/bias/popper/constraints.hpp"
#include "runtime/learn/learners/rule_task.hpp"

namespace hotpack::learn {

// Any thread may call its const functions.
class RuleSpace {
 public:
  explicit RuleSpace(const Task& task);

  PackedBody canonical(const PackedBody& body) const { return canonical_body(body, bias_.keys); }
  // Visits the body with each literal that a step may add at its end. New variables are numbered on.
  using Visit = absl::FunctionRef<void(const PackedBody&)>;
  void for_each_longer(const PackedBody& body, bool may_recurse, Visit visit) const;
  // For a body with these variables, as far as their types and the user's constraints allow it.
  bool is_step(const PackedBody& body, Mask variables, Literal literal) const {
    return may_follow(at_start().with(variables), literal) && !is_implied_by_key(literal, body);
  }
  // Whether steps lead to it.
  bool is_reachable(const PackedBody& body) const;
  // Whether a reachable body is that of a rule, the user's constraints apart.
  bool is_whole(const PackedBody& body) const;
  bool is_connected(const PackedBody& body) const;
  // A reachable body in the order in which its goals run: tests as soon as they can, and recursion last.
  PackedBody in_running_order(const PackedBody& body) const;
  // Whether a longer body may cover more, since it binds an argument of an impure predicate.
  bool is_impure(const PackedBody& body) const;
  // Whether a goal that may stop or fail too soon runs before another that could bind or test its arguments.
  bool may_depend_on_order(const PackedBody& body) const;
  bool has_impure_predicates() const { return has_impure_; }

  // With the goals in running order.
  Clause clause_of(const PackedBody& body) { return with_goals(in_running_order(body)); }
  // It covers an example if that literal fails for a solution of the others, which must bind its variables.
  Clause counterexample(const PackedBody& body, std::size_t failing);

 private:
  // What the literals so far have done with the variables.
  struct Known {
    Mask seen;
    Mask bound;

    Known with(Mask variables) const { return {seen | variables, bound | variables}; }
    Known after(Literal literal) const { return with(literal.variables()); }
  };

  Known at_start() const { return {mask_below(bias_.keys), head_inputs_}; }
  bool may_follow(Known known, Literal literal) const;
  bool is_implied_by_key(Literal literal, std::span<const Literal> body) const;
  bool is_idle_recursion(Literal literal) const;
  std::span<const Literal> steps_for(TermIds types) const;
  Clause with_goals(std::span<const Literal> ordered);

  const Bias& bias_;
  TermTable& terms_;
  Refiner refiner_;
  Mask head_inputs_ = bias_.heads.back().callee.inputs;
  bool has_recursion_ = bias_.has_recursion();
  bool has_impure_ = std::ranges::any_of(bias_.modes, [](const Mode& mode) { return mode.callee.is_impure; });
  // By mode: its functional dependencies, as the sets of arguments whose values decide all the others.
  std::vector<std::vector<Mask>> keys_;
  // By mode: the places where a second variable for the same value may be of use in a later literal.
  std::vector<Mask> worth_repeating_;
  // By mode: whether an earlier one can stand for it in every rule. No step has it then.
  std::vector<bool> is_copy_;
  // By mode: whether a literal may come before anything links it to the head, as in zero(N), succ(N, B).
  // That is needed only where a later literal takes its output as an input.
  std::vector<bool> may_start_apart_;
  // The refiner's steps depend only on the types of a body's variables, so they are kept by those.
  mutable HashMap<TermIds, std::vector<Literal>> steps_;
  mutable std::mutex mutex_;
  HashMap<Literal, TermId> goals_;
};

// The keys of a mode's predicate that have no smaller one in them, as far as they are cheap to prove.
std::vector<Mask> keys_of(Evaluator& engine, const Mode& mode);
// By mode: whether it has the rows, types and directions of an earlier one, and is the same to constraints.
std::vector<bool> find_copies(Evaluator& engine, const Bias& bias);

}  // namespace hotpack::learn
