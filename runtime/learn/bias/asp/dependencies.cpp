// Which statements need which others.
#include "runtime/learn/bias/asp/statement.hpp"

namespace hotpack::learn::asp {

Predicate predicate_of(const TermTable& terms, TermId atom) {
  const std::size_t arity = terms.arguments(atom).size();
  return {arity == 0 ? atom : terms.name(atom), arity};
}

Predicates predicates_of(const TermTable& terms, std::optional<TermId> atom) {
  if (!atom) return {};
  const Predicate outermost = predicate_of(terms, *atom);
  if (!terms.term(outermost.first).is(";", 0)) return {outermost};
  Predicates all;
  for (const TermId choice : terms.arguments(*atom)) all.insert(predicate_of(terms, choice));
  return all;
}

Predicates predicates_read_by(const TermTable& terms, std::span<const Condition> conditions) {
  Predicates read;
  for (const Condition& condition : conditions) {
    if (condition.kind == Condition::Kind::Atom) read.merge(predicates_of(terms, condition.term));
    for (const auto& element : condition.elements) read.merge(predicates_read_by(terms, element.conditions));
  }
  return read;
}

bool have_any_in_common(const Predicates& some, const Predicates& others) {
  return std::ranges::any_of(some, [&](const Predicate& one) { return others.contains(one); });
}

std::vector<Statement> take_dependents(const TermTable& terms, std::vector<Statement>& statements,
                                       Predicates& predicates) {
  std::vector<Statement> taken;
  for (std::size_t before = SIZE_MAX; std::exchange(before, taken.size()) != taken.size();) {
    std::erase_if(statements, [&](const Statement& statement) {
      if (!have_any_in_common(predicates_read_by(terms, statement.body), predicates)) return false;
      predicates.merge(predicates_of(terms, statement.head));
      taken.push_back(statement);
      return true;
    });
  }
  return taken;
}

Strata stratify(const TermTable& terms, std::vector<Statement> statements) {
  std::map<Predicate, std::size_t> levels;
  const auto level_of = [&](const Statement& statement) {
    std::size_t level = 0;
    for (const Condition& condition : statement.body) {
      const std::size_t step = condition.is_negated || condition.kind == Condition::Kind::Aggregate ? 1 : 0;
      for (const Predicate& read : predicates_read_by(terms, {&condition, 1}))
        level = std::max(level, levels[read] + step);
    }
    return level;
  };
  for (bool has_changed = true; std::exchange(has_changed, false);) {
    for (const Statement& statement : statements) {
      const std::size_t level = level_of(statement);
      if (level > levels.size()) refuse(statement.place, "a predicate that depends on its own negation");
      for (const Predicate& head : predicates_of(terms, statement.head)) {
        has_changed |= levels[head] < level;
        levels[head] = std::max(levels[head], level);
      }
    }
  }
  Strata strata;
  for (Statement& statement : statements) {
    const std::size_t level = level_of(statement);
    strata.resize(std::max(strata.size(), level + 1));
    strata[level].push_back(std::move(statement));
  }
  return strata;
}

}  // namespace hotpack::learn::asp
