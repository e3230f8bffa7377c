#include "wam/local/program.hpp"

#include "wam/code/body.hpp"
#include "wam/code/clause_compiler.hpp"

namespace hotpack::wam {

void check_program_clause(const Database& database, Cell clause) {
  const auto [head, body] = split_clause(clause);
  database.check_head(head);
  check_body(body);
}

Program::Program(const Database& database, std::span<const StoredTerm> clauses)
    : entry_(functor_of(split_clause(clauses.front().root).head)), others_(database) {
  for (const StoredTerm clause : clauses) {
    const Cell functor = functor_of(split_clause(clause.root).head);
    Predicate& predicate = own_.try_emplace(functor.bits(), functor).first->second;
    if (!predicate.definition) predicate.definition = std::make_unique<Definition>(functor);
    // Its own calls need no redirecting.
    filter_ |= std::exchange(predicate.filter_bit, 0);
  }
  const Resolver resolve = [&](Cell functor) -> const Predicate& {
    const Predicate* const own = find(functor);
    return own != nullptr ? *own : others_(functor);
  };
  for (const StoredTerm clause : clauses) {
    const auto [head, body] = split_clause(clause.root);
    std::unique_ptr<Clause> compiled = compile_clause(head.arguments(), body, clause.variables, resolve);
    compiled->source = {head.arguments(), body, clause.variables};
    own_.at(functor_of(head).bits()).definition->add_rule(std::move(compiled), kNoModel);
  }
  for (auto& [functor, predicate] : own_) {
    predicate.procedure = {.kind = Procedure::Kind::Rules, .rules = &predicate.definition->build_selector()};
  }
}

}  // namespace hotpack::wam
