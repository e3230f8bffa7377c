// Gives the goals of a module the names of the predicates that they mean: the module's own, else the
// library's if it has imported that, else the user's. Rules are resolved when they are loaded, and what is
// only known later stays Module:Goal until it is called.
#pragma once

#include <absl/functional/function_ref.h>

#include "wam/store/database.hpp"

namespace hotpack::wam {

struct Qualified {
  Cell module;
  Cell term;
};

class GoalResolver {
 public:
  explicit GoalResolver(const Database& database) : database_(database) {}
  virtual ~GoalResolver() = default;

  // Where new terms go.
  virtual Cell* allocate(std::size_t cells) = 0;

  // The innermost qualifier that is an atom counts.
  Qualified strip(Cell module, Cell term);
  Cell qualify(Cell module, Cell term) { return make_term(*this, atoms::kColon, {module, term}); }
  // Puts the qualifier on each goal of a body, so that its cuts reach as far as before.
  Cell qualify_goals(Cell module, Cell body);
  // For a callable goal that is no control construct, and has no qualifier. Its arguments that are goals get
  // one. It comes back as system:Goal if it means a predicate of the library that the user has replaced.
  Cell resolve_goal(Cell module, Cell goal);
  // For a stored body, which comes back as it is if nothing changes.
  Cell resolve_body(Cell module, Cell body);
  Cell renamed(Cell term, Cell functor) {
    return functor == functor_of(term) ? term : make_term(*this, functor.name(), term.arguments());
  }

  virtual Cell find_private(Cell module, Cell functor) const {
    return database_.modules().find_private(module, functor);
  }

 protected:
  virtual bool is_replaced(Cell functor) const { return database_.find_defined_by_user(functor) != nullptr; }
  // For each step of a walk, which need not end on a term of the heap.
  virtual void count_step() {}

 private:
  Cell map_goals(Cell body, absl::FunctionRef<Cell(Cell)> map);
  Cell with_qualified_arguments(Cell module, Cell goal, const Predicate& callee);

  const Database& database_;
};

class StoredGoalResolver final : public GoalResolver {
 public:
  StoredGoalResolver(const Database& database, Arena& arena) : GoalResolver(database), arena_(arena) {}

  Cell* allocate(std::size_t cells) override { return arena_.allocate(cells); }

 private:
  Arena& arena_;
};

}  // namespace hotpack::wam
