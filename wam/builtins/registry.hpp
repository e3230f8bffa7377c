// What the files of built-ins share: how to register one, and how to check its arguments.
#pragma once

#include "wam/engine/errors.hpp"
#include "wam/engine/machine.hpp"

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
void add_terms(Registry& registry);
void add_sorting(Registry& registry);
void add_functions(Registry& registry);
void add_atoms(Registry& registry);
void add_clauses(Registry& registry);
void add_streams(Registry& registry);
void add_characters(Registry& registry);
void add_term_io(Registry& registry);
void add_format(Registry& registry);

// Each dereferences its term and raises ISO's error if it is not what is wanted.
Cell expect_bound(Machine& machine, Cell term);
Cell expect_atom(Machine& machine, Cell term);
// An integer beyond a cell's range gives the nearest that is within it.
std::int64_t expect_integer(Machine& machine, Cell term);
std::vector<Cell> expect_list(Machine& machine, Cell term);

std::string_view name_of(const Machine& machine, Cell atom);
// An atom of one character, or a character's code.
char32_t expect_character(Machine& machine, Cell term);
char32_t expect_code(Machine& machine, Cell term);
// A list of characters or of codes.
std::string expect_text_list(Machine& machine, Cell term);
std::string expect_atomic_text(Machine& machine, Cell term);
// Either of those.
std::string expect_text(Machine& machine, Cell term);

Cell make_character(Machine& machine, char32_t code);
inline Cell make_size(std::size_t value) { return Cell::integer(static_cast<std::int64_t>(value)); }

struct ListEnd {
  std::size_t length;
  // Dereferenced. A list cell if the list is cyclic.
  Cell tail;
};
ListEnd skip_list(Cell term);

}  // namespace hotpack::wam
