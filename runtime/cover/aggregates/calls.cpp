#include "runtime/cover/aggregates/calls.hpp"

#include "runtime/base/collections/ranges.hpp"
#include "runtime/cover/aggregates/call_builder.hpp"
#include "wam/code/body.hpp"
#include "wam/code/chain.hpp"

namespace hotpack::runtime {
namespace {

namespace atoms = wam::atoms;
using wam::BinaryTest;

bool has_slot(Cell term, Cell slot) { return contains(slots_in({&term, 1}), slot); }

// As the bounds of a window do.
bool compares_variables(Cell goal) {
  const std::optional<BinaryTest> test = wam::binary_test_of(goal);
  return test && *test < BinaryTest::equal && !goal.argument(0).is_number() && !goal.argument(1).is_number();
}

// Whether a small change of the variable makes only a small change of the expression.
bool is_continuous_in(Cell expression, Cell variable, std::size_t depth = 0) {
  if (expression.is_slot() || !has_slot(expression, variable)) return true;
  const Cell name = wam::functor_of(expression).name();
  const bool is_smooth = name == atoms::kSlash
                             ? !has_slot(expression.arguments().back(), variable)
                             : contains(std::array{atoms::kPlus, atoms::kMinus, atoms::kTimes}, name);
  return is_smooth && depth < wam::kMaxExpressionDepth &&
         std::ranges::all_of(
             expression.arguments(),
             [&](Cell argument) { return is_continuous_in(argument, variable, depth + 1); });
}

// As S does in `N > 0 -> V is S / N ; V = 0`.
bool only_makes_value(Cell goal, Cell variable, Cell value) {
  for (Cell rest = goal; !rest.is_none();) {
    const wam::Alternative alternative = wam::first_alternative(rest);
    const Cell body = alternative.body;
    const std::optional<BinaryTest> test = wam::binary_test_of(body);
    const bool assigns = (test == BinaryTest::is || test == BinaryTest::unify) && body.argument(0) == value &&
                         (test == BinaryTest::unify || is_continuous_in(body.argument(1), variable));
    if (has_slot(alternative.condition, variable) || has_slot(alternative.condition, value) ||
        (has_slot(body, variable) && !assigns))
      return false;
    rest = alternative.rest;
  }
  return true;
}

// The first goal of an if-then-else's first condition, or none.
Cell first_condition_of(Cell goal) {
  const wam::Alternative first = wam::first_alternative(goal);
  if (first.condition.is_none() || first.soft) return {};
  return first.condition.has_functor(wam::functors::kAnd) ? first.condition.argument(0) : first.condition;
}

Cell with_first_condition(Cell condition, Cell if_then_else, wam::Arena& arena) {
  const wam::Alternative first = wam::first_alternative(if_then_else);
  const Cell arrow = wam::make_term(arena, wam::functors::kIf.name(), {condition, first.body});
  return wam::make_term(arena, wam::functors::kOr.name(), {arrow, first.rest});
}

class CallFinder {
 public:
  CallFinder(const ValueQuery& query, bool counts_existence, TableCatalog& tables, wam::Arena& arena)
      : query_(query),
        counts_existence_(counts_existence),
        tables_(tables),
        arena_(arena),
        variables_(query.variables) {}

  FoldedQuery run() {
    const auto calls_rule = [&](Cell goal) {
      return goal.is_struct() && tables_.aggregate_rules().contains(wam::functor_of(goal));
    };
    std::span<const Cell> goals = query_.goals;
    if (std::ranges::any_of(goals, calls_rule))
      goals =
          cfjit::make_query(
              arena_, {},
              variables_.unfold(wam::chain_goals(arena_, atoms::kComma, goals), tables_.database, arena_), 0)
              .goals;
    const std::vector<Cell> of_head = slots_in({&query_.head, 1});
    bind(of_head);
    for (std::size_t at = 0; at < goals.size();) at += add_goals(goals.subspan(at));
    bound_ = {};
    bind(of_head);
    const bool is_flat = of_head.size() <= slots::kMaxInputs &&
                         (query_.head.is_none() || query_.head.is_slot() ||
                          (query_.head.is_struct() && std::ranges::equal(of_head, query_.head.arguments())));
    if (is_flat) try_direct(of_head);
    for (std::size_t at = 0; at < made_.goals.size() && !made_.is_direct;) {
      const std::size_t end = try_call_at(at);
      for (; at < end; ++at) bind_by(made_.goals[at]);
    }
    return std::move(made_);
  }

 private:
  void bind(std::span<const Cell> terms) {
    for (const Cell variable : slots_in(terms)) bound_.insert(variable);
  }

  void bind_by(Cell goal) {
    if (is_aggregate_all(goal) && tables_.database.find_defined_by_user(wam::functor_of(goal)) == nullptr)
      goal = goal.arguments().back();
    if (!goal.has_functor(wam::functors::kNot)) bind({&goal, 1});
  }

  void add_goal(Cell goal) {
    made_.goals.push_back(goal);
    bind_by(goal);
  }

  // Adds it with its own variables for the results, and returns the goals that unify those with what was
  // written.
  std::vector<Cell> add_aggregate(Cell goal, AggregateGoal aggregate) {
    std::vector<std::pair<Cell, Cell>> pending{{goal.arguments().back(), aggregate.pattern}};
    std::vector<Cell> unifications;
    while (!pending.empty()) {
      const auto [written, pattern] = pending.back();
      pending.pop_back();
      if (pattern.is_struct() && written.has_functor(wam::functor_of(pattern))) {
        for (std::size_t at = 0; at < pattern.arguments().size(); ++at)
          pending.emplace_back(written.argument(at), pattern.argument(at));
      } else if (pattern.is_slot() && written.is_slot() && !bound_.contains(written) &&
                 !contains(aggregate.results, written)) {
        std::ranges::replace(aggregate.results, pattern, written);
        renamed_[pattern] = written;
      } else {
        unifications.push_back(wam::make_term(arena_, atoms::kUnify, {written, pattern}));
      }
    }
    const Cell plain = wam::make_term(arena_, atoms::kAggregateAll, goal.arguments());
    plain.arguments().back() = wam::substitute(arena_, aggregate.pattern, [&](std::uint32_t number) {
      return renamed_.try_emplace(Cell::slot(number), Cell::slot(number)).first->second;
    });
    aggregates_[made_.goals.size()] = std::move(aggregate);
    add_goal(plain);
    return unifications;
  }

  // As in `aggregate_all(max(X), ..., M) -> V = M ; V = 0`.
  bool try_as_condition(Cell goal) {
    const Cell first = first_condition_of(goal);
    std::optional<AggregateGoal> aggregate = read_aggregate(first, tables_.database, variables_, arena_);
    if (!aggregate) return false;
    made_.conditions.push_back(made_.goals.size());
    std::vector<Cell> rest = add_aggregate(first, std::move(*aggregate));
    if (const Cell whole = wam::first_alternative(goal).condition; whole != first)
      rest.push_back(whole.argument(1));
    add_goal(with_first_condition(wam::chain_goals(arena_, atoms::kComma, rest), goal, arena_));
    return true;
  }

  // Prolog stops at the first row that will do, and a fold never stops. That pays only for a narrow window on
  // a long past.
  bool try_as_count(Cell goals, Cell test) {
    constexpr double kLongPast = 32;
    const Cell count = variables_.next();
    const Cell counting = wam::make_term(arena_, atoms::kAggregateAll, {atoms::kCount, goals, count});
    std::optional<AggregateGoal> read = read_aggregate(counting, tables_.database, variables_, arena_);
    if (!read) return false;
    *read = {goals, {}, count, {count}};
    CallBuilder trial(bound_, {}, false, tables_, arena_);
    if (!trial.take_aggregate(*read)) return false;
    const Aggregate& aggregate = trial.call.aggregates.front();
    const auto has_bound = [&](BinaryTest one, BinaryTest other) {
      return contains(aggregate.window, one, &Bound::test) || contains(aggregate.window, other, &Bound::test);
    };
    const Source& source = aggregate.source;
    if (source.table == nullptr || !aggregate.is_light ||
        aggregate.entity_inputs != sorted_distinct(source.key_inputs) ||
        !has_bound(BinaryTest::smaller, BinaryTest::smaller_equal) ||
        !has_bound(BinaryTest::greater, BinaryTest::greater_equal) ||
        tables_.index_on(*source.table, source.columns).rows_per_key() < kLongPast)
      return false;
    aggregates_[made_.goals.size()] = std::move(*read);
    add_goal(counting);
    add_goal(wam::make_term(arena_, test, {count, Cell::integer(0)}));
    return true;
  }

  // Returns how many it has taken.
  std::size_t add_goals(std::span<const Cell> goals) {
    const Cell goal = goals.front();
    if (std::optional<AggregateGoal> aggregate = read_aggregate(goal, tables_.database, variables_, arena_)) {
      for (const Cell unification : add_aggregate(goal, std::move(*aggregate))) add_goal(unification);
      return 1;
    }
    if (try_as_condition(goal)) return 1;
    if (counts_existence_ && goal.has_functor(wam::functors::kNot) &&
        try_as_count(goal.argument(0), atoms::kEqual))
      return 1;
    if (counts_existence_ && plain_table_of(goal, tables_.database) != nullptr) {
      const std::size_t count = independent_goals(goals);
      if (count > 2 &&
          try_as_count(wam::chain_goals(arena_, atoms::kComma, goals.first(count)), atoms::kGreater))
        return count;
    }
    add_goal(goal);
    return 1;
  }

  // The fewest first goals whose new variables nothing else has, or 0.
  std::size_t independent_goals(std::span<const Cell> goals) const {
    std::vector<Cell> own;
    for (std::size_t count = 1; count <= goals.size(); ++count) {
      append(own, filtered(slots_in(goals.subspan(count - 1, 1)),
                           [&](Cell variable) { return !bound_.contains(variable); }));
      const auto has_own = [&](std::span<const Cell> terms) {
        return std::ranges::any_of(slots_in(terms), [&](Cell variable) { return contains(own, variable); });
      };
      if (!has_own(goals.subspan(count))) return has_own({&query_.value, 1}) ? 0 : count;
    }
    return 0;
  }

  CallBuilder build(std::size_t first, std::vector<Cell> inputs, bool is_ordered) {
    CallBuilder builder(bound_, std::move(inputs), is_ordered, tables_, arena_);
    std::size_t& end = builder.call.end_goal = builder.call.first_goal = first;
    for (; end < made_.goals.size() && (end == first || !contains(made_.conditions, end)); ++end) {
      const auto aggregate = aggregates_.find(end);
      const std::size_t input_count = builder.call.inputs.size();
      if (aggregate != aggregates_.end() ? builder.take_aggregate(aggregate->second)
                                         : builder.take_arithmetic(made_.goals[end]))
        continue;
      builder.call.inputs.resize(input_count);
      break;
    }
    return builder;
  }

  void try_direct(const std::vector<Cell>& inputs) {
    CallBuilder builder = build(0, inputs, false);
    made_.is_direct = builder.call.end_goal == made_.goals.size() && !builder.call.aggregates.empty() &&
                      builder.add_output(query_.value);
    if (made_.is_direct) made_.calls.push_back(std::move(builder.call));
  }

  // Returns where the goals go on.
  std::size_t try_call_at(std::size_t first, bool is_ordered = false) {
    CallBuilder builder = build(first, {}, is_ordered);
    if (builder.call.aggregates.empty()) return first + 1;
    const std::span<const Cell> later = std::span(made_.goals).subspan(builder.call.end_goal);
    const bool is_value_new = !builder.has_bound(query_.value) && later.size() == 1;
    const std::vector<Cell> read_later = slots_in(later);
    for (const Cell variable : read_later) {
      const bool is_harmless = is_value_new && only_makes_value(later.front(), variable, query_.value);
      if (builder.has_defined(variable) && !is_harmless && builder.may_round(variable))
        return try_call_at(first, true);
    }
    std::vector<Cell> needed = read_later;
    needed.push_back(query_.value);
    for (const Cell variable : slots_in(needed)) {
      if (builder.has_defined(variable)) builder.add_output(variable);
    }
    if (builder.call.outputs.empty()) builder.add_output(Cell::integer(1));
    return made_.calls.emplace_back(std::move(builder.call)).end_goal;
  }

  const ValueQuery& query_;
  bool counts_existence_;
  TableCatalog& tables_;
  wam::Arena& arena_;
  NewVariables variables_;
  HashSet<Cell> bound_;
  HashMap<Cell, Cell> renamed_;
  // By goal.
  HashMap<std::size_t, AggregateGoal> aggregates_;
  FoldedQuery made_;
};

}  // namespace

Cell with_condition(Cell goal, Cell if_then_else, wam::Arena& arena) {
  return with_first_condition(
      wam::make_term(arena, atoms::kComma, {goal, wam::first_alternative(if_then_else).condition}),
      if_then_else, arena);
}

std::vector<std::size_t> candidates_for_folds(std::span<const cfjit::Query> queries, bool counts_existence,
                                              TableCatalog& tables) {
  // A query needs an aggregate, or both bounds of a window.
  constexpr std::size_t kEnough = 2;
  const HashSet<Cell>& rules = tables.aggregate_rules();
  const auto signs_in = [&](Cell goal) -> std::size_t {
    if (!goal.is_struct()) return 0;
    if (is_aggregate_all(goal) || (!rules.empty() && rules.contains(wam::functor_of(goal)))) return kEnough;
    if (!wam::has_subgoals(wam::control_of(goal)))
      return counts_existence && compares_variables(goal) ? 1 : 0;
    if (is_aggregate_all(first_condition_of(goal))) return kEnough;
    return counts_existence && goal.has_functor(wam::functors::kNot) &&
                   wam::any_goal(goal, compares_variables)
               ? kEnough
               : 0;
  };
  std::vector<std::size_t> candidates;
  // Of the first N goals. A learner's queries mostly begin as the one before them does.
  absl::InlinedVector<std::size_t, 16> signs{0};
  for (std::size_t query = 0; query < queries.size(); ++query) {
    signs.resize(1 + (query > 0 ? cfjit::identical_goals(queries[query], queries[query - 1]) : 0));
    for (const Cell goal : queries[query].goals.subspan(signs.size() - 1))
      signs.push_back(signs.back() + signs_in(goal));
    if (signs.back() >= kEnough && queries[query].program.empty()) candidates.push_back(query);
  }
  return candidates;
}

FoldedQuery find_calls(const ValueQuery& query, bool counts_existence, TableCatalog& tables,
                       wam::Arena& arena) {
  return CallFinder(query, counts_existence, tables, arena).run();
}

}  // namespace hotpack::runtime
