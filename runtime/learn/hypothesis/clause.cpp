#include "runtime/learn/hypothesis/clause.hpp"

#include "runtime/learn/hypothesis/canoniser.hpp"

namespace hotpack::learn {
namespace {

struct FormOfClause {
  using Colours = absl::InlinedVector<std::uint64_t, 16>;
  using Numbers = Parts::Numbers;
  using Result = CanonicalForm;
  // A clause may have so many goals alike that trying all their orders would never end.
  static constexpr bool kIsExact = false;

  std::uint64_t outline(TermId goal) const { return terms.outline(goal); }
  std::span<const std::uint32_t> variables(TermId goal) const { return terms.variables(goal); }

  // The number of its goals, the goals, and the types of its variables.
  Result numbered(const Numbers& names) const {
    Result form(1 + goals.size() + types.size(), goals.size());
    Numbers renamed;
    for (const std::uint32_t name : names) renamed.push_back(terms.variable(name));
    for (std::size_t at = 0; at < goals.size(); ++at) form[1 + at] = terms.substitute(goals[at], renamed);
    std::ranges::sort(std::span(form).subspan(1, goals.size()));
    for (std::size_t at = 0; at < types.size(); ++at) form[1 + goals.size() + names[at]] = types[at];
    return form;
  }

  TermTable& terms;
  std::span<const TermId> goals;
  std::span<const TermId> types;
};

}  // namespace

Clause Clause::after(const Step& step) const {
  Clause longer = *this;
  append(longer.goals, step.goals);
  append(longer.types, step.types);
  append(longer.declarations, step.declarations);
  longer.guards += step.guards;
  return longer;
}

Parts::Numbers variables_of(const TermTable& terms, std::span<const TermId> goals) {
  Parts::Numbers variables;
  for (const TermId goal : goals) append(variables, terms.variables(goal));
  return variables;
}

Parts parts_of(const TermTable& terms, const Clause& clause, std::size_t keys) {
  Parts parts(keys);
  for (const TermId goal : clause.goals) parts.add(terms.variables(goal));
  return parts;
}

CanonicalForm canonical_form(TermTable& terms, const Clause& clause, std::size_t fixed) {
  const std::size_t count = clause.types.size();
  Canoniser<FormOfClause> canoniser{
      {terms, clause.goals, clause.types}, fixed, Parts::Numbers(count), count - fixed};
  std::iota(canoniser.free.begin(), canoniser.free.end(), fixed);
  return canoniser.run(FormOfClause::Colours(count));
}

Term query_of(const TermTable& terms, const Clause& clause) {
  const bool has_head = clause.head != TermTable::kAnonymous;
  return query_of(has_head ? std::optional(terms.term(clause.head)) : std::nullopt,
                  terms.terms(clause.goals));
}

RuleSet::Rule rule_of(const TermTable& terms, const Clause& clause) {
  std::vector<Term> literals{terms.term(clause.head)};
  append(literals, terms.terms(clause.goals));
  literals = Tidier().tidy(literals);
  return {literals.front(), {literals.begin() + 1, literals.end()}};
}

}  // namespace hotpack::learn
