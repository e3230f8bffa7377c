// Everything the workers share: atoms, operators, predicates and ground terms.
// Invariant: it changes only while no machine runs, and prepare() is called before one runs again.
#pragma once

#include <stdexcept>

#include "wam/store/ground_store.hpp"
#include "wam/store/predicate.hpp"
#include "wam/store/views.hpp"
#include "wam/text/writer.hpp"

namespace hotpack::wam {

struct Evaluable;

class Database {
 public:
  // With no predicates at all: see install_library().
  Database() = default;

  AtomTable& atom_table() const { return atoms_.table(); }
  AtomScope& atoms() { return atoms_; }
  const AtomScope& atoms() const { return atoms_; }
  bool holds(Cell atom) const { return atoms_.holds(atom_table_.name(atom)); }
  Syntax& syntax() { return syntax_; }
  const Syntax& syntax() const { return syntax_; }
  GroundStore& ground_terms() { return ground_terms_; }
  const GroundStore& ground_terms() const { return ground_terms_; }

  // The clause's atoms must be held by atoms(). Throws ClauseError.
  void add_clause(StoredTerm clause, Module module, std::size_t model = kNoModel);
  // Makes a predicate known although it may have no clauses, and lets goals change it.
  void declare_dynamic(Cell functor);
  // Likewise, with these in place of its clauses outside all blocks.
  void replace_dynamic(Cell functor, std::span<const StoredTerm> clauses);
  // Copies a stored term, and holds its atoms.
  Cell adopt(Arena& arena, Cell term);
  // Throws ClauseError unless a user may give clauses to this head.
  void check_head(Cell head) const;
  // For the library to fill in.
  Predicate& library_predicate(Cell functor) { return library_.obtain(functor); }
  void define_evaluable(Cell functor, const Evaluable& function) { evaluables_[functor] = &function; }
  void prepare();
  // Changes whenever prepare() does something, and so invalidates code compiled for queries.
  std::uint64_t version() const { return version_; }
  // Those that have a definition are numbered from 0 up to this.
  std::uint32_t predicate_count() const { return predicate_count_; }

  // What a user's call of `functor` means; null if nothing has mentioned it.
  const Predicate* find(Cell functor) const {
    const Predicate* const of_user = user_.find(functor);
    if (of_user != nullptr) return of_user;
    const Predicate* const shared = library_.find(functor);
    return shared != nullptr && shared->visible ? shared : nullptr;
  }
  // Null unless the user has defined it.
  const Predicate* find_defined_by_user(Cell functor) const {
    const Predicate* const of_user = user_.find(functor);
    return of_user != nullptr && of_user->definition ? of_user : nullptr;
  }
  const Predicate* find_in_library(Cell functor) const { return library_.find(functor); }
  // In the order they were first mentioned.
  const std::vector<const Predicate*>& predicates(Module module) const {
    return (module == Module::User ? user_ : library_).in_order();
  }
  // Null if it is not a table.
  const Table* find_table(Cell functor) const {
    const Predicate* const predicate = find(functor);
    return predicate != nullptr ? predicate->procedure.table : nullptr;
  }
  // Also gives a table for rules that are a disjunction of facts.
  const Table* find_table_or_view(Cell functor) const {
    const Predicate* const predicate = find(functor);
    if (predicate == nullptr) return nullptr;
    return predicate->procedure.table != nullptr ? predicate->procedure.table
                                                 : views_.find(*this, *predicate);
  }
  const Evaluable* find_evaluable(Cell functor) const {
    const auto found = evaluables_.find(functor);
    return found != evaluables_.end() ? found->second : nullptr;
  }

  std::string text(Cell term, const WriteOptions& options = {}) const {
    return write_term(term, atom_table_, syntax_, options);
  }
  // As in "append/3".
  std::string indicator(Cell functor) const;

 private:
  class Predicates {
   public:
    explicit Predicates(Module module) : module_(module) {}

    const std::vector<const Predicate*>& in_order() const { return in_order_; }
    Predicate* find(Cell functor) const {
      const auto found = by_functor_.find(functor);
      return found != by_functor_.end() ? found->second.get() : nullptr;
    }
    Predicate& obtain(Cell functor);

   private:
    Module module_;
    HashMap<Cell, std::unique_ptr<Predicate>> by_functor_;
    std::vector<const Predicate*> in_order_;
  };

  Predicate& resolve(Cell functor, Module module);
  void check_functor(Cell functor) const;
  Predicate& define(Cell functor, Module module);
  bool add_fact(Cell fact, Definition& definition, std::size_t model);

  AtomTable atom_table_;
  AtomScope atoms_{atom_table_};
  Syntax syntax_{atoms_};
  GroundStore ground_terms_;
  Predicates user_{Module::User};
  Predicates library_{Module::Library};
  HashMap<Cell, const Evaluable*> evaluables_;
  mutable Views views_;
  std::vector<Predicate*> changed_;
  // That of the user's last clause, while it is among those. Clauses mostly come in long runs.
  const Predicate* being_loaded_ = nullptr;
  std::uint64_t version_ = 0;
  std::uint32_t predicate_count_ = 0;
  std::size_t clauses_added_ = 0;
  std::vector<Cell> row_;
};

}  // namespace hotpack::wam
