#include "wam/store/database.hpp"

#include <fmt/core.h>

#include "gc/address_space.hpp"
#include "wam/code/body.hpp"
#include "wam/code/clause_compiler.hpp"
#include "wam/text/writer.hpp"

namespace hotpack::wam {

Predicate& Database::Predicates::obtain(Cell functor) {
  if (Predicate* const known = find(functor)) return *known;
  if (in_order_.size() == in_order_.capacity()) in_order_.reserve(2 * (in_order_.size() + 1));
  Predicate& made =
      *by_functor_.try_emplace(functor, std::make_unique<Predicate>(functor, module_)).first->second;
  in_order_.push_back(&made);
  return made;
}

Predicate& Database::resolve(Cell functor, Module module) {
  if (module == Module::Library) return library_.obtain(functor);
  if (Predicate* const of_user = user_.find(functor)) return *of_user;
  Predicate* const shared = library_.find(functor);
  if (shared != nullptr && shared->core) return *shared;
  // Calls bind to this entry, which does as the library's does until the user defines it.
  Predicate& of_user = user_.obtain(functor);
  if (shared != nullptr && shared->visible) {
    of_user.fallback = shared;
    of_user.procedure = shared->procedure;
  }
  return of_user;
}

void Database::check_head(Cell head) const {
  if (!head.is_callable()) throw ClauseError("the head of a clause must be an atom or a compound term");
  check_functor(functor_of(head));
}

void Database::check_functor(Cell functor) const {
  if (functor.arity() > kMaxPredicateArity) {
    throw ClauseError(fmt::format("a predicate may have at most {} arguments", kMaxPredicateArity));
  }
  if (const Predicate* predicate = find(functor); predicate != nullptr && predicate->core) {
    throw ClauseError(fmt::format("{} is built in and cannot be redefined", indicator(functor)));
  }
}

Predicate& Database::define(Cell functor, Module module) {
  Predicate& predicate = resolve(functor, module);
  if (!predicate.definition) {
    predicate.definition = std::make_unique<Definition>(functor);
    predicate.number = predicate_count_++;
  }
  if (!predicate.changed) changed_.push_back(&predicate);
  predicate.changed = true;
  return predicate;
}

void Database::declare_dynamic(Cell functor) {
  check_functor(functor);
  define(functor, Module::User).dynamic = true;
}

void Database::replace_dynamic(Cell functor, std::span<const StoredTerm> clauses) {
  declare_dynamic(functor);
  user_.find(functor)->definition->drop_common_clauses();
  for (const StoredTerm clause : clauses) add_clause(clause, Module::User);
}

Cell Database::adopt(Arena& arena, Cell term) {
  return copy_term(arena, term, [&](Cell cell) {
    if (cell.is_callable()) atoms_.hold(functor_of(cell).name());
    return Cell();
  });
}

void Database::add_clause(StoredTerm clause, Module module, std::size_t model) {
  constexpr std::size_t kClausesBetweenLooks = 4096;
  if (++clauses_added_ % kClausesBetweenLooks == 0) gc::require_address_space();
  const auto [head, body] = split_clause(clause.root);
  const bool continues = module == Module::User && being_loaded_ != nullptr && head.is_callable() &&
                         functor_of(head) == being_loaded_->functor;
  if (module == Module::User && !continues) check_head(head);
  if (body != atoms::kTrue) check_body(body);
  const Predicate& predicate = continues ? *being_loaded_ : define(functor_of(head), module);
  if (module == Module::User) being_loaded_ = &predicate;
  Definition& definition = *predicate.definition;
  if (body == atoms::kTrue && clause.variables == 0 && add_fact(head, definition, model)) return;
  const Resolver resolver = [&](Cell functor) -> const Predicate& { return resolve(functor, module); };
  std::unique_ptr<Clause> compiled = compile_clause(head.arguments(), body, clause.variables, resolver);
  const auto kept = split_clause(copy_term(compiled->memory, clause.root, [](Cell) { return Cell(); }));
  compiled->source = {kept.head.arguments(), kept.body, clause.variables};
  definition.add_rule(std::move(compiled), model);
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
  if (changed_.empty()) return;
  ++version_;
  being_loaded_ = nullptr;
  views_.clear();
  for (Predicate* predicate : changed_) {
    predicate->changed = false;
    if (const Table* table = predicate->definition->only_table()) {
      predicate->procedure = {.kind = Procedure::Kind::Table, .table = table};
    } else {
      predicate->procedure = {.kind = Procedure::Kind::Rules,
                              .number = predicate->number,
                              .rules = &predicate->definition->build_selector()};
    }
  }
  changed_.clear();
}

std::string Database::indicator(Cell functor) const {
  return fmt::format("{}/{}", text(functor.name()), functor.arity());
}

}  // namespace hotpack::wam
