// What the files of built-ins share: how to register one, and how to check its arguments.
#pragma once

#include "wam/engine/errors.hpp"
#include "wam/engine/machine.hpp"

namespace hotpack::wam {

class Registry {
 public:
  explicit Registry(Database& database) : database_(database) {}

  // A core predicate cannot be redefined; a user's definition of any other wins.
  void core(std::string_view name, std::size_t arity, Builtin builtin) {
    library(name, arity, builtin).core = true;
  }
  Predicate& library(std::string_view name, std::size_t arity, Builtin builtin) {
    Predicate& added = predicate(name, arity);
    added.procedure = {.kind = Procedure::Kind::Builtin, .builtin = builtin};
    return added;
  }
  Predicate& predicate(std::string_view name, std::size_t arity) {
    return database_.library_predicate(Cell::functor(database_.atoms().intern(name), arity));
  }
  Database& database() { return database_; }

 private:
  Database& database_;
};

void add_control(Registry& registry);
void add_terms(Registry& registry);
void add_sorting(Registry& registry);
void add_functions(Registry& registry);

// Each dereferences its term and raises ISO's error if it is not what is wanted.
Cell expect_bound(Machine& machine, Cell term);
Cell expect_atom(Machine& machine, Cell term);
// An integer beyond a cell's range gives the nearest that is within it.
std::int64_t expect_integer(Machine& machine, Cell term);
std::vector<Cell> expect_list(Machine& machine, Cell term);

struct ListEnd {
  std::size_t length;
  // Dereferenced. A list cell if the list is cyclic.
  Cell tail;
};
ListEnd skip_list(Cell term);

}  // namespace hotpack::wam
