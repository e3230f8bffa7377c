// How the files of built-ins register theirs.
#pragma once

#include "wam/builtins/arguments.hpp"

namespace hotpack::wam {

class Registry {
 public:
  explicit Registry(Database& database) : database_(database) {}

  // A user's definition wins over one of these.
  Predicate& library(std::string_view name, std::size_t arity, Builtin builtin) {
    return add(name, arity, {.kind = Procedure::Kind::Builtin, .builtin = builtin}, false);
  }
  // The rest cannot be redefined.
  Predicate& core(std::string_view name, std::size_t arity, Builtin builtin) {
    return add(name, arity, {.kind = Procedure::Kind::Builtin, .builtin = builtin}, true);
  }
  void effect(std::string_view name, std::size_t arity, Builtin builtin) {
    core(name, arity, builtin).has_effects = true;
  }
  Predicate& control(std::string_view name, std::size_t arity, const Word* code) {
    return add(name, arity, {.kind = Procedure::Kind::Control, .code = code}, true);
  }
  Database& database() { return database_; }

 private:
  Predicate& add(std::string_view name, std::size_t arity, const Procedure& procedure, bool is_core) {
    Predicate& added = database_.library_predicate(Cell::functor(database_.atoms().intern(name), arity));
    added.procedure = procedure;
    added.visible = true;
    added.core = is_core;
    return added;
  }

  Database& database_;
};

void add_control(Registry& registry);
void add_attributes(Registry& registry);
void add_assignments(Registry& registry);
void add_limits(Registry& registry);
void add_terms(Registry& registry);
void add_sorting(Registry& registry);
void add_functions(Registry& registry);
void add_atoms(Registry& registry);
void add_clauses(Registry& registry);
void add_settings(Registry& registry);
void add_streams(Registry& registry);
void add_characters(Registry& registry);
void add_term_io(Registry& registry);
void add_format(Registry& registry);
void add_strings(Registry& registry);
void add_files(Registry& registry);
void add_values(Registry& registry);

}  // namespace hotpack::wam
