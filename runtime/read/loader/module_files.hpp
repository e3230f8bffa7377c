// The module that is being loaded, and the names that its clauses get. wam/store/modules.hpp has the scheme.
#pragma once

#include "wam/store/goal_resolver.hpp"

namespace hotpack::runtime {

class ModuleFiles {
 public:
  using Cell = gc::Cell;
  // Makes a module the current one, and afterwards the one before.
  class Within {
   public:
    Within(ModuleFiles& files, Cell module) : files_(files), outer_(std::exchange(files.current_, module)) {}
    ~Within() { files_.current_ = outer_; }
    Within(const Within&) = delete;
    Within& operator=(const Within&) = delete;

   private:
    ModuleFiles& files_;
    Cell outer_;
  };

  // `warn` is told of each table that takes the name of a built-in.
  ModuleFiles(wam::Database& database, std::function<void(std::string_view)> warn)
      : database_(database), warn_(std::move(warn)) {}

  // A file that declares no module goes on in that of the file that loads it.
  Cell current() const { return current_; }
  void set_current(Cell module) { current_ = module; }
  void add_export(Cell functor);
  // The name of a built-in stays the built-in's until it gets a fact. Throws ClauseError.
  void declare_dynamic(Cell functor);
  // For a head such as maplist(2, ?, ?). Throws ClauseError.
  void declare_meta_predicate(wam::Qualified head);

  // The name under which a module defines or declares a predicate.
  Cell functor_in(Cell module, Cell functor);
  // Whether place() is known to leave it as it is. That holds for nearly all facts, which come in long runs.
  bool is_in_place(Cell clause) {
    if (current_ != wam::atoms::kUser || !clause.is_struct()) return false;
    const Cell functor = *clause.address();
    if (functor != last_plain_ && !plain_.contains(functor)) return false;
    last_plain_ = functor;
    return true;
  }
  // Gives a clause of the current module that name, and no qualifier. Throws ClauseError.
  wam::StoredTerm place(wam::StoredTerm clause, wam::Arena& arena);
  // That which a user's facts get: another, if this is a built-in that they may hide.
  Cell functor_of_facts(Cell functor) { return may_be_hidden(functor) ? functor_of_table(functor) : functor; }

 private:
  bool may_be_hidden(Cell functor) const;
  Cell functor_of_table(Cell functor);
  void claim(Cell functor);
  void declare_asserted(Cell body);
  wam::HeadAndBody with_qualified_arguments(wam::HeadAndBody clause, std::uint32_t& variables,
                                            wam::Arena& arena);
  Cell functor_named(std::string_view name, std::size_t arity) const {
    return Cell::functor(database_.atoms().intern(name), arity);
  }

  wam::Database& database_;
  std::function<void(std::string_view)> warn_;
  Cell current_ = wam::atoms::kUser;
  HashSet<std::pair<Cell, Cell>> exports_;
  HashSet<Cell> dynamic_built_ins_;
  // The user's predicates whose facts are known to stay as they are.
  HashSet<Cell> plain_;
  Cell last_plain_;
  Cell unify_hook_ = functor_named("attr_unify_hook", 2);
  // They hold for all files, whichever module defines them.
  std::array<Cell, 2> expansion_hooks_{functor_named("term_expansion", 2),
                                       functor_named("goal_expansion", 2)};
  std::array<Cell, 3> asserting_{functor_named("assert", 1), functor_named("asserta", 1),
                                 functor_named("assertz", 1)};
};

}  // namespace hotpack::runtime
