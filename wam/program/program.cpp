#include "wam/program/program.hpp"

#include "wam/code/body.hpp"
#include "wam/code/clause_compiler.hpp"
#include "wam/program/unfolding.hpp"

namespace hotpack::wam {

void check_program_clause(const Database& database, Cell clause) {
  const auto [head, body] = split_clause(clause);
  database.check_head(head);
  check_body(body);
}

Program::Program(const Database& database, std::span<const StoredTerm> clauses, bool unfolds)
    : entry_(functor_of(split_clause(clauses.front().root).head)), others_(database) {
  for (const StoredTerm clause : clauses) {
    const Cell functor = functor_of(split_clause(clause.root).head);
    Predicate& predicate = predicates_.try_emplace(functor.bits(), functor).first->second;
    if (!predicate.definition) predicate.definition = std::make_unique<Definition>(functor);
    // Its own calls need no redirecting.
    filter_ |= std::exchange(predicate.filter_bit, 0);
  }
  const Resolver resolve = [&](Cell functor) -> const Predicate& {
    const Predicate* const of_program = find(functor);
    return of_program != nullptr ? *of_program : others_(functor);
  };
  const std::function<const Table*(Cell)> table_of = [&](Cell functor) {
    const Predicate& callee = resolve(functor);
    return callee.is_static() ? callee.procedure.table : nullptr;
  };
  for (const StoredTerm clause : clauses) {
    const auto [head, body] = split_clause(clause.root);
    ClauseSource source{head.arguments(), body, clause.variables};
    // At the limit, a body has no room for the conjunction that unfolding may add.
    if (unfolds && summarise_body(body).nesting < kMaxControlNesting)
      source = unfold_small_rules(
          source, database, [this](Cell functor) { return find(functor) != nullptr; }, unfolded_);
    const Precheck& precheck = prechecks_.emplace_back(source, table_of);
    std::unique_ptr<Clause> compiled =
        compile_source(source, database.expected(), resolve, precheck.is_empty() ? nullptr : &precheck);
    predicates_.at(functor_of(head).bits()).definition->add_rule(std::move(compiled), kNoModel);
  }
  std::uint32_t number = database.predicate_count();
  for (auto& [functor, predicate] : predicates_) {
    const Predicate* const hidden = database.find_defined_by_user(predicate.functor);
    predicate.serve_by({.kind = Procedure::Kind::Rules,
                        .number = number++,
                        .rules = &predicate.definition->build_selector()},
                       hidden != nullptr ? hidden->definition->modes : std::nullopt);
    replaces_static_clauses_ |= hidden != nullptr && hidden->is_static();
  }
}

}  // namespace hotpack::wam
