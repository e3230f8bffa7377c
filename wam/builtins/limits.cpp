// What library/limits.pl needs for the limits that a program sets itself.
#include "wam/builtins/registry.hpp"
#include "wam/code/body.hpp"
#include "wam/code/inline_tests.hpp"
#include "wam/local/local_state.hpp"
#include "wam/program/program.hpp"

namespace hotpack::wam {
namespace {

constexpr std::int64_t kUnbounded = Cell::kMaxInt;

// '$limit_end'(+Kind, +Amount, -End), where the kind `call` counts inferences, and any other microseconds.
bool limit_end(Machine& machine, const Cell* args) {
  const auto now = std::chrono::duration_cast<std::chrono::microseconds>(
      std::chrono::steady_clock::now().time_since_epoch());
  const std::int64_t start = deref(args[0]) == atoms::kCall ? machine.total_inferences() : now.count();
  return machine.unify(args[2],
                       Cell::integer(std::min(start + expect_integer(machine, args[1]), Cell::kMaxInt - 1)));
}

// '$new_limit'(+Kind, +End, +Ball, -Limit), inside those that are in force.
bool new_limit(Machine& machine, const Cell* args) {
  const Cell end = Cell::integer(expect_integer(machine, args[1]));
  return machine.unify(args[3], make_term(machine.heap, atoms::kLimit,
                                          {deref(args[0]), end, args[2], machine.watchers.limits()}));
}

// '$set_limits'(+Limit), until backtracking. The current slice allows for the outer ones already.
bool set_limits(Machine& machine, const Cell* args) {
  const Cell limit = deref(args[0]);
  if (limit != atoms::kNil &&
      (!limit.has_functor(Cell::functor(atoms::kLimit, 4)) || !limit.argument(1).is_int()))
    type_error(machine, "limit", limit);
  machine.stacks.assign(machine.watchers.limits(), limit);
  if (limit != atoms::kNil && limit.argument(0) == atoms::kCall)
    machine.end_slice_within(
        std::max<std::int64_t>(limit.argument(1).as_int() - machine.total_inferences(), 0));
  return true;
}

// How many calls deep a goal can go. A predicate of the library counts as one call, unless it calls goals.
class Heights {
 public:
  explicit Heights(Machine& machine) : machine_(machine) {}

  std::int64_t of_body(Cell body, std::size_t depth) {
    std::int64_t height = 0;
    for (; depth < kDeepest && height < kUnbounded; body = body.arguments().back()) {
      body = deref(body);
      const Control control = control_of(body);
      if (control == Control::Variable || control == Control::NotCallable) break;
      if (control == Control::Goal) return std::max(height, of_goal(body, depth));
      if (!has_subgoals(control)) return height;
      if (++constructs_ > kMostConstructs) break;
      if (body.arguments().size() == 2) height = std::max(height, of_body(body.argument(0), depth + 1));
    }
    return kUnbounded;
  }

 private:
  static constexpr std::size_t kDeepest = 200;
  static constexpr std::size_t kMostConstructs = 100'000;

  std::int64_t of_goal(Cell goal, std::size_t depth) {
    if (binary_test_of(goal) || type_test_of(goal)) return 0;
    const Cell functor = functor_of(goal);
    const Predicate* const shared = machine_.database.find(functor);
    if (shared != nullptr && shared->is_static()) return of_static(*shared, depth);
    // What is remembered of a static predicate cannot rest on one that may change.
    const bool is_library = shared != nullptr && shared->behaviour().module == Module::Library;
    if (within_static_ > 0 && !is_library) return kUnbounded;
    const ClauseList* const changed =
        machine_.local_if_any() != nullptr ? machine_.local_if_any()->find_changed(functor) : nullptr;
    if (changed != nullptr) return changed->has_had_rules() ? kUnbounded : 1;
    if (is_library) return shared->behaviour().goal_arguments.empty() ? 1 : kUnbounded;
    return shared == nullptr || !shared->definition || shared->procedure.table != nullptr ||
                   shared->definition->is_empty()
               ? 1
               : kUnbounded;
  }

  std::int64_t of_static(const Predicate& predicate, std::size_t depth) {
    if (predicate.procedure.kind != Procedure::Kind::Rules) return 1;
    // A predicate that is met while it is being measured is recursive.
    if (const auto [known, is_new] = machine_.heights.try_emplace(&predicate, kUnbounded); !is_new)
      return known->second;
    std::int64_t height = 0;
    ++within_static_;
    predicate.definition->for_each_rule(
        [&](const ClauseSource& rule) { height = std::max(height, of_body(rule.body, depth + 1)); });
    --within_static_;
    return machine_.heights[&predicate] = std::min(height + 1, kUnbounded);
  }

  Machine& machine_;
  std::size_t within_static_ = 0;
  std::size_t constructs_ = 0;
};

// '$height'(+Goal, -Height). Fails if there is no bound.
bool height(Machine& machine, const Cell* args) {
  const std::int64_t found = machine.program() == nullptr ? Heights(machine).of_body(args[0], 0) : kUnbounded;
  return found < kUnbounded && machine.unify(args[1], Cell::integer(found));
}

// '$goal_arguments'(+Goal, -Pairs), of Position-Extra. Fails if the goal has clauses that can be interpreted.
bool goal_arguments(Machine& machine, const Cell* args) {
  const Cell functor = functor_of(expect_bound(machine, args[0]));
  const Predicate* const predicate = machine.find(functor, machine.database.find(functor));
  const bool is_opaque = predicate == nullptr || predicate->tabling ||
                         (machine.program() != nullptr && machine.program()->find(functor) != nullptr);
  if (is_opaque) return machine.unify(args[1], atoms::kNil);
  const Predicate& called = predicate->behaviour();
  if (called.module == Module::User && called.procedure.kind != Procedure::Kind::Undefined) return false;
  TermStack pairs;
  for (const auto [position, extra] : called.goal_arguments)
    pairs.push_back(make_term(machine.heap, atoms::kMinus, {make_size(position + 1), make_size(extra)}));
  return machine.unify(args[1], make_list(machine.heap, pairs));
}

}  // namespace

void add_limits(Registry& registry) {
  registry.core("$limit_end", 3, limit_end);
  registry.core("$new_limit", 4, new_limit);
  registry.core("$set_limits", 1, set_limits);
  registry.core("$height", 2, height);
  registry.core("$goal_arguments", 2, goal_arguments);
}

}  // namespace hotpack::wam
