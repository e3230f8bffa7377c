// Whether a goal can reach a side effect: assert and retract, global state, input and output, random
// numbers, or a goal that is not known until it runs. Only goals that cannot may be shared or skipped.
#pragma once

#include "wam/store/database.hpp"
#include "wam/term/hash_table.hpp"

namespace hotpack::wam {

// Remembers what it has found, for as long as the database does not change.
class Purity {
 public:
  // It may look for other traits than side effects.
  explicit Purity(const Database& database, Traits unwanted = traits::kEffect)
      : database_(database), unwanted_(unwanted) {}

  // For a stored body. If so, all that it needs of the library has been loaded.
  bool is_pure(Cell body);

 private:
  struct Goal {
    Cell term;
    // Arguments that call/N will add.
    std::size_t extra;
    Module module;
    // Of a user's goal.
    Cell qualifier = atoms::kUser;

    Goal part(Cell inner, std::size_t more) const { return {inner, more, module, qualifier}; }
  };

  // Each returns false on meeting an effect, and otherwise queues what is still to be looked at.
  bool visit(const Goal& goal);
  bool visit_call(const Goal& goal, const Predicate& predicate);
  bool visit_lambda(const Goal& goal);
  bool allows_effects() const { return (unwanted_ & traits::kEffect) == 0; }
  bool is_pure_expression(Cell expression) const;

  const Database& database_;
  Traits unwanted_;
  std::uint64_t version_ = 0;
  // The functors of users' goals that are pure whatever their arguments.
  HashSet<Cell> plain_;
  HashSet<const Predicate*> pure_;
  HashSet<const Predicate*> reached_;
  std::vector<Goal> pending_;
};

}  // namespace hotpack::wam
