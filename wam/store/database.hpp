// Everything the workers share: atoms, operators, predicates and ground terms.
// Invariant: it changes only while no machine runs, and prepare() is called before one runs again. A machine
// may be suspended meanwhile, and one that runs alone may have a part of the library loaded.
#pragma once

#include <stdexcept>

#include "wam/store/ground_store.hpp"
#include "wam/store/modules.hpp"
#include "wam/store/predicate.hpp"
#include "wam/store/views.hpp"
#include "wam/text/writer.hpp"

namespace hotpack::wam {

struct Evaluable;

// What the database needs of the library's files.
class LibraryFiles {
 public:
  virtual ~LibraryFiles() = default;

  // Adds the clauses of the file that a predicate waits for.
  virtual void load(std::size_t file) = 0;
  // Obeys use_module(library(Name)). Returns whether there is such a library.
  virtual bool import(std::string_view name) = 0;
  virtual bool knows(std::string_view name) const = 0;
  // The functors of that library's predicates.
  virtual std::vector<Cell> exports_of(std::string_view name) const = 0;
};

// The values of the flag `unknown`: what a call of an undefined predicate does. It fails after a warning.
enum class Unknown : std::uint8_t { Error, Warning, Fail };
inline constexpr std::array<std::string_view, 3> kUnknownNames{"error", "warning", "fail"};

class Database {
 public:
  // The library's predicates have the numbers below this, so that loading more of them moves no others.
  static constexpr std::uint32_t kLibraryNumbers = 1536;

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
  // Likewise, but only until it is given clauses.
  void declare(Cell functor);
  void declare_tabled(Cell functor, const AnswerModes& modes);
  // Drops the clauses that are outside all blocks.
  void drop_clauses(Cell functor);
  // Drops only some of those, and returns how many. If it throws, all stay. No run may be suspended.
  std::size_t drop_clauses_if(Cell functor, const Definition::Filter& drops);
  // Makes a predicate dynamic, with these in place of its clauses outside all blocks.
  void replace_dynamic(Cell functor, std::span<const StoredTerm> clauses);
  // Copies a stored term, and holds its atoms.
  Cell adopt(Arena& arena, Cell term);
  // Throws ClauseError unless a user may give clauses to this head.
  void check_head(Cell head) const;
  // For the library to fill in.
  Predicate& library_predicate(Cell functor) { return library_.obtain(functor); }
  void set_library_files(std::unique_ptr<LibraryFiles> files) { library_files_ = std::move(files); }
  void give_traits(Predicate& of_library, Traits traits);
  void make_visible(Predicate& of_library);
  // One that waits for its file goes on waiting unless it is `loaded`, since memory may have run out halfway.
  void prepare_library(const HashSet<const Predicate*>& loaded = {});
  void define_evaluable(Cell functor, const Evaluable& function) { evaluables_[functor] = &function; }
  void prepare();

  // Loads what the predicate needs of the library. No call changes its meaning, so the version stays.
  void load_library_for(const Predicate& predicate) const {
    if (const std::optional<std::size_t> file = predicate.behaviour().waits_for_file)
      library_files_->load(*file);
  }
  // Obeys use_module(library(Name)). Returns whether there is such a library.
  bool import_library(const std::string& name);
  const std::vector<std::string>& imported_libraries() const { return imported_; }
  // Those of them that there are not. Any undefined predicate may be theirs.
  const std::vector<std::string>& missing_libraries() const { return missing_; }

  Unknown unknown() const { return unknown_.value_or(default_unknown_); }
  void set_unknown(Unknown meaning);
  // Holds unless the flag is set.
  void set_default_unknown(Unknown meaning);

  Modules& modules() { return modules_; }
  const Modules& modules() const { return modules_; }
  // Obeys use_module(library(Name)) as far as it concerns only the module.
  void import_into(Cell module, std::string_view library);
  // As `lists` in lists:member(X, Xs).
  bool is_library_name(Cell module) const;
  // Null unless the module's calls reach the library's predicate, whatever the user defines.
  const Predicate* library_choice_of(Cell module, Cell functor) const;
  // Like find(), for a call in a module.
  const Predicate* find_in_module(Cell module, Cell functor) const;
  // Obeys meta_predicate/1. Throws ClauseError.
  void declare_module_arguments(Cell functor, Word positions);

  // The traits that its code is ready for. They are those of every predicate that a rule or a goal has named,
  // as a goal or not, since any term may come to be called. Both take effect in prepare().
  Traits expected() const { return expected_; }
  void expect(Traits traits) { wanted_ |= traits; }
  void expect_goals_in(Cell stored);

  // Between these two a machine may be in the middle of a run. What it may refer to is then retired instead
  // of changed, until free_retired().
  void suspend();
  void resume() { --suspensions_; }
  bool is_suspended() const { return suspensions_ > 0; }
  void free_retired() { retired_.clear(); }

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
  const Predicate* find_in_library(Cell functor) const {
    const Predicate* const known = library_.find(functor);
    return known != nullptr ? known : loaded_later_.find(functor);
  }
  // In the order they were first mentioned.
  const std::vector<const Predicate*>& predicates(Module module) const {
    return (module == Module::User ? user_ : library_).in_order();
  }
  // The private predicates of the library's files that were loaded on demand.
  const std::vector<const Predicate*>& predicates_loaded_later() const { return loaded_later_.in_order(); }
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
  std::unique_ptr<Clause> compile(const ClauseSource& source, Module module);
  void replace_by_copy(Predicate& predicate,
                       const std::function<ClauseSource(const ClauseSource&)>& rewrite = std::identity());
  void resolve_modules();
  void meet_expectations();
  void link(Predicate& predicate) const;
  bool add_fact(Cell fact, Definition& definition, std::size_t model);

  AtomTable atom_table_;
  AtomScope atoms_{atom_table_};
  Syntax syntax_{atoms_};
  GroundStore ground_terms_;
  Predicates user_{Module::User};
  Predicates library_{Module::Library};
  // Apart, since another thread may be reading queries, and looking in the others.
  Predicates loaded_later_{Module::Library};
  std::unique_ptr<LibraryFiles> library_files_;
  std::vector<std::string> imported_;
  std::vector<std::string> missing_;
  std::optional<Unknown> unknown_;
  Unknown default_unknown_ = Unknown::Error;
  Modules modules_;
  // How many there were when the rules of modules were last resolved.
  std::uint32_t resolved_predicates_ = 0;
  // The library's predicates that have traits, by name; and those of them that have been named.
  HashMap<Cell, std::vector<const Predicate*>> with_traits_;
  HashSet<const Predicate*> named_;
  Traits expected_ = 0;
  Traits wanted_ = 0;
  std::size_t suspensions_ = 0;
  // The predicates that have changed since the last suspension, and that no suspended run can be in.
  HashSet<const Predicate*> renewed_;
  std::vector<std::unique_ptr<Definition>> retired_;
  HashMap<Cell, const Evaluable*> evaluables_;
  mutable Views views_;
  std::vector<Predicate*> changed_;
  std::vector<Predicate*> changed_in_library_;
  // That of the user's last clause, while it is among those. Clauses mostly come in long runs.
  Predicate* being_loaded_ = nullptr;
  std::uint64_t version_ = 0;
  std::uint32_t predicate_count_ = kLibraryNumbers;
  std::uint32_t library_count_ = 0;
  std::size_t clauses_added_ = 0;
  std::vector<Cell> row_;
};

}  // namespace hotpack::wam
