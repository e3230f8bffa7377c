#include "runtime/learn/bias/asp/facts.hpp"

#include <absl/functional/function_ref.h>

#include "runtime/learn/bias/asp/values.hpp"

namespace hotpack::learn::asp {

// Finds the solutions of one statement's body, by backtracking.
class Facts::Derivation : public Evaluation {
 public:
  using Visit = absl::FunctionRef<void(const Values&)>;

  Derivation(const Facts& facts, const Statement& statement, const Predicates& unfinished, std::size_t& steps)
      : Evaluation(facts.terms_, statement.place), facts_(facts), unfinished_(unfinished), steps_(steps) {}

  void solve(std::span<const Condition> conditions, const Values& values, Visit visit) {
    Pending pending;
    for (const Condition& condition : conditions) pending.push_back(&condition);
    solve_pending(pending, values, visit);
  }

 private:
  using Pending = absl::InlinedVector<const Condition*, 6>;

  void count_step() {
    constexpr std::size_t kMostSteps = 2'000'000;
    if (++steps_ > kMostSteps) fail_as_too_large();
  }

  // Tests come as soon as they can. An aggregate comes last, when all that it shares with the rest is bound.
  enum class Turn : std::uint8_t { Test, Scan, Aggregate, NotYet };

  bool is_ready(const Condition& aggregate, const Values& values) const {
    const auto has_value = [&](std::uint32_t variable) { return values[variable] != TermTable::kUnbound; };
    const auto can_be_met = [&](const Condition::Guard& guard) {
      const bool assigns = guard.relation == Relation::Equal && !aggregate.is_negated;
      return assigns ? is_matchable(guard.term, values) : is_bound(guard.term, values);
    };
    return std::ranges::all_of(aggregate.shared, has_value) &&
           std::ranges::all_of(aggregate.guards, can_be_met);
  }

  Turn turn_of(const Condition& condition, const Values& values) const {
    if (condition.kind == Condition::Kind::Aggregate)
      return is_ready(condition, values) ? Turn::Aggregate : Turn::NotYet;
    const TermId left = condition.term;
    if (condition.kind == Condition::Kind::Atom) {
      if (is_bound(left, values)) return Turn::Test;
      return !condition.is_negated && is_matchable(left, values) ? Turn::Scan : Turn::NotYet;
    }
    const auto [relation, right] = condition.guards.front();
    const bool assigns = relation == Relation::Equal;
    const auto can_take = [&](TermId from, TermId to) {
      return is_whole(from, values) && (assigns ? is_matchable(to, values) : is_bound(to, values));
    };
    return can_take(left, right) || can_take(right, left) ? Turn::Test : Turn::NotYet;
  }

  void solve_pending(Pending pending, const Values& values, Visit visit) {
    count_step();
    if (pending.empty()) return visit(values);
    const auto* const first =
        std::ranges::min_element(pending, {}, [&](const Condition* one) { return turn_of(*one, values); });
    const Condition& condition = **first;
    if (turn_of(condition, values) == Turn::NotYet) fail_as_unsafe();
    pending.erase(first);
    if (!condition.is_negated)
      return solve_one(condition, values, [&](const Values& more) { solve_pending(pending, more, visit); });
    if (!is_unfinished(condition) && has_false_instance(condition, values))
      solve_pending(pending, values, visit);
  }

  // Alternatives and intervals make one statement each, so under `not` one that is false is enough.
  bool has_false_instance(const Condition& condition, const Values& values) {
    if (condition.kind == Condition::Kind::Atom) {
      return std::ranges::any_of(values_of(condition.term, values, true), [&](TermId atom) {
        bool is_true = facts_.has(atom);
        if (!terms_.is_ground(atom))
          solve_one({.term = atom}, values, [&](const Values& /*more*/) { is_true = true; });
        return !is_true;
      });
    }
    const TermId value = value_of(condition.function, tuples_of(condition, values));
    bool is_false = false;
    for (const auto& [relation, bound] : condition.guards) {
      const TermIds bounds = values_of(bound, values);
      if (bounds.empty()) return false;
      for (const TermId other : bounds) is_false |= !holds(value, relation, other);
    }
    return is_false;
  }

  bool is_unfinished(const Condition& one) const {
    return !unfinished_.empty() && have_any_in_common(predicates_read_by(terms_, {&one, 1}), unfinished_);
  }

  void solve_one(const Condition& condition, const Values& values, Visit visit) {
    if (condition.kind == Condition::Kind::Aggregate) return solve_aggregate(condition, values, visit);
    if (condition.kind == Condition::Kind::Atom) {
      for (const Predicate& predicate : predicates_of(terms_, condition.term)) {
        for (const TermId fact : facts_.of(predicate)) visit_if_matching(condition.term, fact, values, visit);
      }
      return;
    }
    const Condition::Guard& guard = condition.guards.front();
    const bool is_turned = guard.relation == Relation::Equal && !is_whole(condition.term, values);
    const Condition::Guard other{guard.relation, is_turned ? condition.term : guard.term};
    for (const TermId value : values_of(is_turned ? guard.term : condition.term, values))
      solve_guards(value, {&other, 1}, values, visit);
  }

  void visit_if_matching(TermId pattern, TermId value, Values values, Visit visit) {
    count_step();
    if (match(pattern, value, values)) visit(values);
  }

  void solve_guards(TermId value, std::span<const Condition::Guard> guards, const Values& values,
                    Visit visit) {
    if (guards.empty()) return visit(values);
    const auto go_on = [&](const Values& more) { solve_guards(value, guards.subspan(1), more, visit); };
    const Condition::Guard& guard = guards.front();
    if (guard.relation == Relation::Equal) return visit_if_matching(guard.term, value, values, go_on);
    const auto is_met_by = [&](TermId other) { return holds(value, guard.relation, other); };
    if (std::ranges::any_of(values_of(guard.term, values), is_met_by)) go_on(values);
  }

  std::set<TermId> tuples_of(const Condition& aggregate, const Values& values) {
    std::set<TermId> tuples;
    for (const Condition::Element& element : aggregate.elements) {
      solve(element.conditions, values, [&](const Values& more) {
        for (const TermId tuple : values_of(element.tuple, more)) {
          if (!aggregate.counts_atoms || facts_.has(terms_.arguments(tuple).front())) tuples.insert(tuple);
        }
      });
    }
    return tuples;
  }

  void solve_aggregate(const Condition& aggregate, const Values& values, Visit visit) {
    std::vector<Condition::Guard> guards = aggregate.guards;
    if (is_unfinished(aggregate)) {
      if (aggregate.function != Function::Count) return;
      for (Condition::Guard& guard : guards) {
        // A count that is past a number will never be that number.
        if (guard.relation == Relation::Unequal) guard.relation = Relation::Greater;
        if (!guard.is_lower_bound()) return;
      }
    }
    solve_guards(value_of(aggregate.function, tuples_of(aggregate, values)), guards, values, visit);
  }

  TermId value_of(Function function, const std::set<TermId>& tuples) const {
    if (function == Function::Count) return terms_.integer(std::ssize(tuples));
    std::int64_t sum = 0;
    std::optional<TermId> extreme;
    for (const TermId tuple : tuples) {
      const TermId first = terms_.arguments(tuple).front();
      sum += number_in(first).value_or(0);
      const Relation beyond = function == Function::Min ? Relation::Less : Relation::Greater;
      if (!extreme || holds(first, beyond, *extreme)) extreme = first;
    }
    if (function == Function::Sum) return terms_.integer(std::clamp<std::int64_t>(sum, INT32_MIN, INT32_MAX));
    return extreme.value_or(terms_.integer(function == Function::Min ? INT32_MAX : INT32_MIN));
  }

  const Facts& facts_;
  const Predicates& unfinished_;
  std::size_t& steps_;
};

bool Facts::add(TermId fact) {
  if ((base_ != nullptr && base_->has(fact)) || !all_.insert(fact).second) return false;
  by_predicate_[predicate_of(terms_, fact)].push_back(fact);
  return true;
}

std::vector<TermId> Facts::of(Predicate predicate) const {
  std::vector<TermId> facts = base_ != nullptr ? base_->of(predicate) : std::vector<TermId>();
  if (const auto own = by_predicate_.find(predicate); own != by_predicate_.end()) append(facts, own->second);
  return facts;
}

std::optional<Place> Facts::derive(const Strata& strata, const Predicates& unfinished) {
  std::size_t steps = 0;
  for (const std::vector<Statement>& stratum : strata) {
    for (bool has_grown = true; std::exchange(has_grown, false);) {
      for (const Statement& statement : stratum) {
        Derivation derivation(*this, statement, unfinished, steps);
        bool is_broken = false;
        const auto conclude = [&](const Values& values) {
          is_broken = !statement.head;
          if (!statement.head) return;
          for (const TermId fact : derivation.values_of(*statement.head, values)) has_grown |= add(fact);
          if (all_.size() > kMostFacts) derivation.fail_as_too_large();
        };
        derivation.solve(statement.body, Values(statement.variables, TermTable::kUnbound), conclude);
        if (is_broken) return statement.place;
      }
    }
  }
  return std::nullopt;
}

bool is_monotone(const TermTable& terms, std::span<const Condition> conditions,
                 const Predicates& predicates) {
  for (const Condition& condition : conditions) {
    if (!have_any_in_common(predicates_read_by(terms, {&condition, 1}), predicates)) continue;
    if (condition.is_negated || condition.function != Function::Count) return false;
    if (!std::ranges::all_of(condition.guards, &Condition::Guard::is_lower_bound)) return false;
    for (const Condition::Element& element : condition.elements) {
      if (!is_monotone(terms, element.conditions, predicates)) return false;
    }
  }
  return true;
}

}  // namespace hotpack::learn::asp
