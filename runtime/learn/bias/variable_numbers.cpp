#include "runtime/learn/bias/variable_numbers.hpp"

#include "runtime/learn/asp/values.hpp"
#include "runtime/learn/bias/vocabulary.hpp"

namespace hotpack::learn {
namespace {

class NumberSpotter {
 public:
  NumberSpotter(TermTable& terms, const asp::Facts& known, std::size_t head_arity)
      : terms_(terms),
        known_(known),
        head_arity_(static_cast<std::int64_t>(head_arity)),
        of_limits_(predicates_of_limits(terms)),
        of_programs_(predicates_of_programs(terms)),
        of_clauses_(predicates_named(
            terms,
            {{"clause", 1}, {"size", 1}, {"body_size", 2}, {"recursive_clause", 3}, {"base_clause", 3}})) {}

  bool sees(const asp::Statement& statement) const {
    return (statement.head && has_number(*statement.head)) || sees_any(statement.body);
  }

 private:
  bool sees_any(std::span<const asp::Condition> conditions) const {
    return std::ranges::any_of(conditions, [&](const asp::Condition& condition) { return sees(condition); });
  }

  bool sees(const asp::Condition& condition) const {
    using asp::Relation;
    if (condition.kind == asp::Condition::Kind::Atom) return sees_in_atom(condition.term);
    if (condition.kind == asp::Condition::Kind::Comparison) {
      const auto [relation, right] = condition.guards.front();
      return (relation != Relation::Equal && relation != Relation::Unequal) || has_number(condition.term) ||
             has_number(right);
    }
    return condition.function != asp::Function::Count ||
           std::ranges::any_of(condition.elements, [&](const auto& one) { return sees_any(one.conditions); });
  }

  bool sees_in_atom(TermId atom) const {
    const asp::Predicate predicate = asp::predicate_of(terms_, atom);
    const std::span<const TermId> arguments = terms_.arguments(atom);
    // Of a literal, the other numbers are the clause and the arity.
    if (of_programs_.contains(predicate) && arguments.size() == 4) return has_number(arguments.back());
    if (of_clauses_.contains(predicate)) return false;
    return has_number(atom) ||
           (!of_limits_.contains(predicate) &&
            std::ranges::any_of(known_.of(predicate), [&](TermId fact) { return has_number(fact); }));
  }

  // Or an operator, which could make one.
  bool has_number(TermId term) const {
    for (std::vector<TermId> rest{term}; !rest.empty();) {
      const TermId next = rest.back();
      rest.pop_back();
      if (asp::is_operator(terms_, next)) return true;
      if (terms_.arguments(next).empty() && terms_.term(next).as_integer() >= head_arity_) return true;
      std::ranges::copy(terms_.arguments(next), std::back_inserter(rest));
    }
    return false;
  }

  const TermTable& terms_;
  const asp::Facts& known_;
  std::int64_t head_arity_;
  asp::Predicates of_limits_;
  asp::Predicates of_programs_;
  // No argument of these is a variable's number.
  asp::Predicates of_clauses_;
};

}  // namespace

bool may_look_at_numbers(TermTable& terms, const asp::Facts& known, const asp::Statement& statement,
                         std::size_t head_arity) {
  return NumberSpotter(terms, known, head_arity).sees(statement);
}

}  // namespace hotpack::learn
