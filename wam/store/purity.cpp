#include "wam/store/purity.hpp"

#include "wam/code/body.hpp"
#include "wam/code/inline_tests.hpp"
#include "wam/store/evaluable.hpp"

namespace hotpack::wam {

bool Purity::is_pure(Cell body) {
  if (std::exchange(version_, database_.version()) != database_.version()) {
    plain_.clear();
    pure_.clear();
  }
  if (body.is_callable() && plain_.contains(functor_of(body))) return true;
  if (binary_test_of(body) && std::ranges::none_of(body.arguments(), &Cell::is_callable)) return true;
  reached_.clear();
  for (pending_ = {{body, 0, Module::User}}; !pending_.empty();) {
    const Goal goal = pending_.back();
    pending_.pop_back();
    if (!visit(goal)) return false;
  }
  for (const Predicate* predicate : reached_) pure_.insert(predicate);
  if (control_of(body) == Control::Goal && !binary_test_of(body) &&
      functor_of(body).name() != atoms::kShiftRight) {
    const Predicate* const predicate = database_.find(functor_of(body));
    if (predicate == nullptr || predicate->behaviour().goal_arguments.empty())
      plain_.insert(functor_of(body));
  }
  return true;
}

bool Purity::visit(const Goal& goal) {
  // A library predicate calls only what its declaration says, and that is looked at where it is called.
  if (goal.term.is_slot()) return goal.module == Module::Library || allows_effects();
  if (!goal.term.is_callable()) return true;
  if (goal.term.has_functor(functors::kQualified)) {
    const Cell qualifier = goal.term.argument(0);
    pending_.push_back(
        {goal.term.argument(1), goal.extra, goal.module, qualifier.is_atom() ? qualifier : goal.qualifier});
    return qualifier.is_atom() || database_.modules().is_empty() || allows_effects();
  }
  // A grammar body is no closure, and what it calls is worked out when it runs.
  if (goal.extra > 0 &&
      (has_subgoals(control_of(goal.term)) || functor_of(goal.term).name() == atoms::kCurly))
    return allows_effects();
  if (has_subgoals(control_of(goal.term))) {
    for (const Cell subgoal : goal.term.arguments()) pending_.push_back(goal.part(subgoal, 0));
    return true;
  }
  const std::optional<BinaryTest> test = binary_test_of(goal.term);
  if (test && (is_comparison(*test) || *test == BinaryTest::is))
    return allows_effects() || is_pure_expression(goal.term);
  const Cell functor = Cell::functor(functor_of(goal.term).name(), goal.term.arguments().size() + goal.extra);
  const Predicate* const predicate = goal.module == Module::User
                                         ? database_.find_in_module(goal.qualifier, functor)
                                         : database_.find_in_library(functor);
  if (predicate == nullptr) return true;
  database_.load_library_for(*predicate);
  if (functor.name() == atoms::kShiftRight && predicate->behaviour().module == Module::Library)
    return visit_lambda(goal);
  return visit_call(goal, predicate->behaviour());
}

// Parameters>>Body calls its body with the arguments that the parameters leave over.
bool Purity::visit_lambda(const Goal& goal) {
  if (goal.term.arguments().size() < 2) return allows_effects();
  Cell parameters = goal.term.argument(0);
  if (parameters.has_functor(functors::kIndicator)) parameters = parameters.argument(1);
  std::size_t extra = goal.term.arguments().size() - 2 + goal.extra;
  for (; parameters.is_list(); parameters = parameters.argument(1)) extra -= extra > 0 ? 1 : 0;
  pending_.push_back(goal.part(goal.term.argument(1), extra));
  return parameters == atoms::kNil || allows_effects();
}

bool Purity::visit_call(const Goal& goal, const Predicate& predicate) {
  if (((predicate.traits | (predicate.has_effects ? traits::kEffect : 0)) & unwanted_) != 0) return false;
  for (const auto [position, extra] : predicate.goal_arguments) {
    if (position < goal.term.arguments().size()) {
      pending_.push_back(goal.part(goal.term.argument(position), extra));
    } else if (!allows_effects()) {
      return false;
    }
  }
  if (!predicate.definition || pure_.contains(&predicate) || !reached_.insert(&predicate).second) return true;
  predicate.definition->for_each_rule(
      [&](const ClauseSource& rule) { pending_.push_back({rule.body, 0, predicate.module}); });
  return true;
}

bool Purity::is_pure_expression(Cell expression) const {
  for (TermStack pending{expression}; !pending.empty();) {
    const Cell term = pending.back();
    pending.pop_back();
    const Evaluable* const function =
        term.is_callable() ? database_.find_evaluable(functor_of(term)) : nullptr;
    if (function != nullptr && function->has_effects) return false;
    pending.insert(pending.end(), term.arguments().begin(), term.arguments().end());
  }
  return true;
}

}  // namespace hotpack::wam
