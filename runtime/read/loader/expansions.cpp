#include "runtime/read/loader/expansions.hpp"

#include <fmt/core.h>

#include "wam/term/cell_numbers.hpp"

namespace hotpack::runtime {

using gc::Cell;

void Expansions::look_for_hooks() {
  has_hooks_ = is_defined(for_terms_) || is_defined(for_goals_) || is_defined(for_functions_);
}

bool Expansions::may_match_hook(Cell term) const {
  const bool has_body = term.has_functor(wam::functors::kRule) ||
                        term.has_functor(wam::functors::kDirective) ||
                        term.has_functor(wam::functors::kGrammarRule) || term.has_functor(kMatchingRule);
  bool may =
      prover_.has_changed(for_terms_) || (has_body && (is_defined(for_goals_) || is_defined(for_functions_)));
  if (const wam::Predicate* const hook = database_.find_defined_by_user(for_terms_)) {
    hook->definition->for_each_clause(wam::kNoModel, [&](const wam::ClauseSource& clause) {
      const Cell key = wam::index_key(clause.head.front());
      may |= key.is_none() || key == wam::index_key(term);
    });
  }
  return may;
}

std::optional<std::vector<wam::StoredTerm>> Expansions::expand(wam::StoredTerm term, wam::Arena& arena) {
  std::vector<wam::StoredTerm> clauses;
  for (Cell rest = ask("$expanded_clauses", term, arena).root; rest.is_list(); rest = rest.argument(1))
    clauses.push_back(wam::renumbered(arena, rest.argument(0)));
  if (clauses.size() == 1 && wam::same_stored(clauses.front().root, term.root)) return std::nullopt;
  return clauses;
}

bool Expansions::means_matching_rules() const {
  const wam::Operator* const arrow = database_.syntax().find(wam::atoms::kMatchNeck, wam::Fixity::Infix);
  return arrow != nullptr && arrow->priority == wam::Operator::kMaxPriority && !is_defined(kMatchingRule);
}

wam::StoredTerm Expansions::clause_for_no_match(Cell functor, wam::Arena& arena) const {
  const auto term = [&](std::string_view name, std::initializer_list<Cell> arguments) {
    return wam::make_term(arena, database_.atoms().intern(name), arguments);
  };
  const Cell head = most_general_goal(arena, functor);
  const Cell error = term(
      "error", {term("existence_error", {term("matching_rule", {}), head}), Cell::slot(functor.arity())});
  return {term(":-", {head, term("throw", {error})}), functor.arity() + 1};
}

wam::StoredTerm Expansions::ask(std::string_view name, wam::StoredTerm input, wam::Arena& arena) {
  const Cell goal =
      wam::make_term(arena, database_.atoms().intern(name), {input.root, Cell::slot(input.variables)});
  wam::StoredTerm solved;
  const Proof proof = prover_.solve({goal, input.variables + 1}, arena, solved);
  if (proof.result == Proof::Result::Succeeded) return {solved.root.argument(1), solved.variables};
  constexpr std::size_t kShownBytes = 120;
  throw wam::ClauseError(
      fmt::format("cannot use {}: {}", database_.text(input.root, {.max_bytes = kShownBytes}), proof.reason));
}

}  // namespace hotpack::runtime
