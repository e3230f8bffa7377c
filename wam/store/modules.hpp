// Which predicates belong to which of a program's modules.
//
// There is one table of users' predicates. Those of `user`, and those that a module exports, have their plain
// names there. Any other p of a module m is private, and is named '$m:p'. So all but the loader and `:`/2
// see a program without modules, and its listing is such a program.
#pragma once

#include "wam/term/hash_table.hpp"
#include "wam/term/term.hpp"

namespace hotpack::wam {

class Modules {
 public:
  static Cell private_functor(AtomScope& atoms, Cell module, Cell functor);
  // For every predicate that gets a definition. Its name says whether it is private.
  void note_predicate(AtomScope& atoms, Cell functor);
  // None if the module has no such predicate.
  Cell find_private(Cell module, Cell functor) const {
    const auto found = private_.find({module, functor});
    return found != private_.end() ? found->second : Cell();
  }
  // For messages. None unless some module has it.
  Cell some_module_hiding(Cell functor) const;

  // The module in which a predicate's rules are read.
  Cell owner_of(Cell functor) const {
    const auto found = owners_.find(functor);
    return found != owners_.end() ? found->second : atoms::kUser;
  }
  void set_owner(Cell functor, Cell module) { owners_[functor] = module; }
  bool is_empty() const { return owners_.empty(); }
  // Whether its goals may mean something else than their plain names do. Those of `user` do only if it has a
  // table with the name of a built-in.
  bool needs_resolving(Cell module) const { return module != atoms::kUser || user_has_private_; }

  void declare(Cell module) { declared_.insert(module); }
  bool is_declared(Cell module) const { return declared_.contains(module); }
  void add_export(Cell functor) { exported_.insert(functor); }
  bool is_exported(Cell functor) const { return exported_.contains(functor); }

  // The module's calls of it reach the library's predicate, even if the user has one of that name.
  void add_import(Cell module, Cell functor) { imported_.insert({module, functor}); }
  bool imports(Cell module, Cell functor) const { return imported_.contains({module, functor}); }

 private:
  HashMap<std::pair<Cell, Cell>, Cell> private_;
  HashMap<Cell, Cell> owners_;
  HashSet<Cell> declared_;
  HashSet<Cell> exported_;
  HashSet<std::pair<Cell, Cell>> imported_;
  bool user_has_private_ = false;
};

}  // namespace hotpack::wam
