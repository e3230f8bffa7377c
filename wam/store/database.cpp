#include "wam/store/database.hpp"

#include <fmt/core.h>

#include "wam/code/clause_compiler.hpp"
#include "wam/text/writer.hpp"

namespace hotpack::wam {

Database::Database() = default;

Predicate& Database::Predicates::obtain(Cell functor) {
  std::unique_ptr<Predicate>& predicate = by_functor_[functor];
  if (!predicate) predicate = std::make_unique<Predicate>(functor);
  return *predicate;
}

Predicate& Database::resolve(Cell functor, Module module) {
  if (module == Module::Library) return library_.obtain(functor);
  if (Predicate* const own = user_.find(functor)) return *own;
  Predicate* const shared = library_.find(functor);
  if (shared != nullptr && shared->core) return *shared;
  // Calls bind to this entry, which does as the library's does until the user defines it.
  Predicate& own = user_.obtain(functor);
  if (shared != nullptr) own.procedure = shared->procedure;
  return own;
}

Definition& Database::definition_of(Cell functor, Module module) {
  if (functor.arity() > kMaxPredicateArity) {
    throw ClauseError(fmt::format("a predicate may have at most {} arguments", kMaxPredicateArity));
  }
  Predicate& predicate = resolve(functor, module);
  if (predicate.core && module == Module::User) {
    throw ClauseError(fmt::format("{} is built in and cannot be redefined", indicator(functor)));
  }
  if (!predicate.definition) predicate.definition = std::make_unique<Definition>(functor);
  if (!std::exchange(predicate.changed, true)) changed_.push_back(&predicate);
  return *predicate.definition;
}

void Database::add_clause(StoredTerm clause, Module module, std::size_t model) {
  const bool is_rule = clause.root.has_functor(functors::kRule);
  const Cell head = is_rule ? clause.root.argument(0) : clause.root;
  const Cell body = is_rule ? clause.root.argument(1) : atoms::kTrue;
  if (!head.is_callable()) throw ClauseError("the head of a clause must be an atom or a compound term");
  Definition& definition = definition_of(functor_of(head), module);
  if (body == atoms::kTrue && clause.variables == 0 && add_fact(head, definition, model)) return;
  const Resolver resolver = [&](Cell functor) -> const Predicate& { return resolve(functor, module); };
  definition.add_rule(compile_clause(head.arguments(), body, clause.variables, resolver), model);
}

bool Database::add_fact(Cell fact, Definition& definition, std::size_t model) {
  Table* const table = definition.table_for_fact(model);
  if (table == nullptr) return false;
  row_.clear();
  for (const Cell argument : fact.arguments()) row_.push_back(ground_terms_.intern(argument));
  table->append(row_, model);
  return true;
}

void Database::prepare() {
  if (!changed_.empty()) ++version_;
  for (Predicate* predicate : changed_) {
    predicate->changed = false;
    if (const Table* table = predicate->definition->only_table()) {
      predicate->procedure = {.kind = Procedure::Kind::Table, .table = table};
    } else {
      predicate->procedure = {.kind = Procedure::Kind::Rules,
                              .rules = &predicate->definition->build_selector()};
    }
  }
  changed_.clear();
}

std::string Database::indicator(Cell functor) const {
  return fmt::format("{}/{}", write_term(functor.name(), atom_table_, syntax_), functor.arity());
}

}  // namespace hotpack::wam
