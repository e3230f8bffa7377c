#include "runtime/api/model_in_use.hpp"

#include <fmt/core.h>

namespace hotpack::runtime {

ModelInUse::ModelInUse(Engine::Impl& engine, const Tree::Target& target) : engine_(engine) {
  engine.call(engine.seconds.load, [&] {
    TableStore& tables = engine.loader.tables();
    target.schema.is_empty() ? tables.derive(false) : tables.fix(target.schema, false);
    try {
      engine.loader.settle_tables();
      add_rules(target);
    } catch (...) {
      tables.derive(false);
      drop_rules();
      throw;
    }
  });
}

void ModelInUse::add_rules(const Tree::Target& target) {
  wam::Database& database = engine_.database;
  for (const std::string& library : target.libraries) database.import_library(library);
  for (const Tree::Definition& definition : target.background) {
    if (definition.arity > wam::kMaxPredicateArity) continue;
    const gc::Cell functor = gc::Cell::functor(database.atoms().intern(definition.name), definition.arity);
    const wam::Predicate* const own = database.find_defined_by_user(functor);
    if (own != nullptr && !own->definition->is_empty()) continue;
    added_.push_back(functor);
    if (definition.clauses.empty())
      engine_.loader.load_text(
          fmt::format(":- dynamic({}/{}).", Term::atom(definition.name).argument_text(), definition.arity),
          "<model>");
    if (definition.tabling)
      engine_.loader.load_text(fmt::format(":- table({}).", definition.tabling->argument_text()), "<model>");
    for (const Term& clause : definition.clauses) engine_.loader.add_clause(clause);
  }
}

// Dropping a predicate's clauses takes a little memory, and without that they stay.
void ModelInUse::drop_rules() noexcept {
  try {
    for (const gc::Cell functor : std::exchange(added_, {})) engine_.database.drop_clauses(functor);
  } catch (const std::exception&) {
    return;
  }
}

}  // namespace hotpack::runtime
