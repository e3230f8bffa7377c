// All that a goal can change beyond its own bindings. It belongs to one machine and is made when first
// needed, so the shared database never changes under a query, and undoing everything is dropping this.
#pragma once

#include <map>
#include <random>

#include "wam/local/access.hpp"
#include "wam/local/clause_list.hpp"
#include "wam/local/stream.hpp"
#include "wam/store/database.hpp"

namespace hotpack::wam {

class LocalState {
 public:
  static constexpr std::size_t kUserInput = 0;
  static constexpr std::size_t kUserOutput = 1;
  static constexpr std::size_t kUserError = 2;

  LocalState(const Database& database, AtomScope& atoms, Access allowed);

  const Access access;
  // Null if it has not been changed.
  std::unique_ptr<Syntax> syntax;
  std::optional<Unknown> unknown;
  // Always starts from the same seed, so that answers can be repeated.
  std::mt19937_64 random;

  // By number. A closed stream is gone, and its number is not used again.
  std::map<std::size_t, Stream> streams;
  std::size_t next_stream = kUserError + 1;
  std::size_t current_input = kUserInput;
  std::size_t current_output = kUserOutput;

  // The dynamic predicates that have been changed, and copies of others that clause/2 has read.
  using ClauseLists = std::map<Word, ClauseList>;
  ClauseLists changed;
  ClauseLists viewed;
  // The private predicates among those that the database does not have.
  Modules modules;
  ClauseList::Generation generation = 0;
  // Of clauses, captured output and atoms, which count against the memory budget.
  std::size_t bytes = 0;
  // For a clause that is being asserted.
  Arena scratch;

  // Null if it has not been changed.
  ClauseList* find_changed(Cell functor) {
    const auto found = changed_by_functor_.find(functor);
    return found != changed_by_functor_.end() ? found->second : nullptr;
  }
  // Each starts as a copy of the database's clauses for this model.
  ClauseList& changeable(Cell functor, std::size_t model);
  ClauseList& readable(Cell functor, std::size_t model);

  // Makes the changes to clauses and settings part of the database. Throws ClauseError.
  void commit(Database& database);
  // The syntax, and the flag `unknown`.
  void commit_settings(Database& database);
  // For when the database has changed in the middle of a run.
  void retire_viewed();

 private:
  ClauseList& copy_into(ClauseLists& lists, Cell functor, std::size_t model) const;

  const Database& database_;
  HashMap<Cell, ClauseList*> changed_by_functor_;
  std::vector<ClauseLists::node_type> retired_;
};

}  // namespace hotpack::wam
