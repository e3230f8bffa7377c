#include "wam/store/database.hpp"

#include <fmt/core.h>

#include "gc/address_space.hpp"
#include "wam/code/body.hpp"
#include "wam/code/clause_compiler.hpp"
#include "wam/text/writer.hpp"

namespace hotpack::wam {

Predicate& Database::Predicates::obtain(Cell functor) {
  if (Predicate* const known = find(functor)) return *known;
  if (in_order_.size() == in_order_.capacity()) in_order_.reserve(2 * (in_order_.size() + 1));
  Predicate& made =
      *by_functor_.try_emplace(functor, std::make_unique<Predicate>(functor, module_)).first->second;
  in_order_.push_back(&made);
  return made;
}

Predicate& Database::resolve(Cell functor, Module module) {
  if (module == Module::Library)
    return (library_files_ && library_.find(functor) == nullptr ? loaded_later_ : library_).obtain(functor);
  if (Predicate* const of_user = user_.find(functor)) return *of_user;
  Predicate* const shared = library_.find(functor);
  if (shared != nullptr && shared->core) return *shared;
  // Calls bind to this entry, which does as the library's does until the user defines it.
  Predicate& of_user = user_.obtain(functor);
  if (shared != nullptr && shared->visible) {
    of_user.fallback = shared;
    of_user.procedure = shared->procedure;
  }
  return of_user;
}

void Database::check_head(Cell head) const {
  if (!head.is_callable()) throw ClauseError("the head of a clause must be an atom or a compound term");
  check_functor(functor_of(head));
}

void Database::check_functor(Cell functor) const {
  if (functor.arity() > kMaxPredicateArity) {
    throw ClauseError(fmt::format("a predicate may have at most {} arguments", kMaxPredicateArity));
  }
  if (const Predicate* predicate = find(functor); predicate != nullptr && predicate->core) {
    throw ClauseError(fmt::format("{} is built in and cannot be redefined", indicator(functor)));
  }
}

Predicate& Database::define(Cell functor, Module module) {
  Predicate& predicate = resolve(functor, module);
  if (!predicate.definition) {
    predicate.definition = std::make_unique<Definition>(functor);
    if (module == Module::Library && library_count_ == kLibraryNumbers)
      throw std::logic_error("the library has too many predicates");
    predicate.number = module == Module::User ? predicate_count_++ : library_count_++;
    if (module == Module::User) modules_.note_predicate(atoms_, functor);
  }
  if (module == Module::User && is_suspended() && renewed_.insert(&predicate).second)
    replace_by_copy(predicate);
  if (!predicate.changed) (module == Module::User ? changed_ : changed_in_library_).push_back(&predicate);
  predicate.changed = true;
  return predicate;
}

void Database::declare_dynamic(Cell functor) {
  check_functor(functor);
  Predicate& predicate = define(functor, Module::User);
  predicate.dynamic = true;
  predicate.awaits_clauses = false;
}

void Database::declare(Cell functor) {
  if (const Predicate* const known = find(functor);
      known != nullptr && (known->core || find_defined_by_user(functor) != nullptr))
    return;
  declare_dynamic(functor);
  user_.find(functor)->awaits_clauses = true;
  being_loaded_ = nullptr;
}

void Database::declare_tabled(Cell functor, const AnswerModes& modes) {
  check_functor(functor);
  declare(functor);
  define(functor, Module::User).definition->modes = modes;
  expect(traits::kTabled);
}

void Database::drop_clauses(Cell functor) { define(functor, Module::User).definition->drop_common_clauses(); }

std::size_t Database::drop_clauses_if(Cell functor, const Definition::Filter& drops) {
  const Predicate* const predicate = find_defined_by_user(functor);
  if (predicate == nullptr) return 0;
  std::size_t dropped = 0;
  std::unique_ptr<Definition> rest =
      predicate->definition->copy([&](const ClauseSource& source) { return compile(source, Module::User); },
                                  [&](const ClauseSource& source) { return drops(source) && ++dropped > 0; });
  if (dropped > 0) define(functor, Module::User).definition = std::move(rest);
  return dropped;
}

void Database::replace_dynamic(Cell functor, std::span<const StoredTerm> clauses) {
  declare_dynamic(functor);
  drop_clauses(functor);
  for (const StoredTerm clause : clauses) add_clause(clause, Module::User);
}

Cell Database::adopt(Arena& arena, Cell term) {
  return copy_term(arena, term, [&](Cell cell) {
    if (cell.is_callable()) atoms_.hold(functor_of(cell).name());
    return Cell();
  });
}

void Database::add_clause(StoredTerm clause, Module module, std::size_t model) {
  constexpr std::size_t kClausesBetweenLooks = 4096;
  if (++clauses_added_ % kClausesBetweenLooks == 0) gc::require_address_space();
  const auto [head, body] = split_clause(clause.root);
  const bool continues = module == Module::User && being_loaded_ != nullptr && head.is_callable() &&
                         functor_of(head) == being_loaded_->functor;
  if (module == Module::User && !continues) check_head(head);
  if (body != atoms::kTrue) check_body(body);
  Predicate& predicate = continues ? *being_loaded_ : define(functor_of(head), module);
  if (module == Module::User) being_loaded_ = &predicate;
  if (std::exchange(predicate.awaits_clauses, false)) predicate.dynamic = false;
  Definition& definition = *predicate.definition;
  // The store of ground terms is not the library's to change.
  const bool may_be_row = module == Module::User || std::ranges::none_of(head.arguments(), &Cell::is_pointer);
  if (body == atoms::kTrue && clause.variables == 0 && may_be_row && add_fact(head, definition, model))
    return;
  if (module == Module::User) {
    for (const Cell argument : head.arguments()) expect_goals_in(argument);
    expect_goals_in(body);
    // Its callers will be in the middle of their code when the file says what it needs.
    const auto loads = [&](Cell goal) {
      const Predicate* const callee = goal.is_callable() ? library_.find(functor_of(goal)) : nullptr;
      return callee != nullptr && (callee->traits & traits::kLoads) != 0;
    };
    if (any_goal(body, loads)) expect(traits::kLoads | traits::kWakes | traits::kAssigns);
  }
  definition.add_rule(compile({head.arguments(), body, clause.variables}, module), model);
}

std::unique_ptr<Clause> Database::compile(const ClauseSource& source, Module module) {
  std::unique_ptr<Clause> compiled = compile_source(
      source, expected_, [&](Cell functor) -> const Predicate& { return resolve(functor, module); });
  const auto keep = [&](Cell term) { return copy_term(compiled->memory, term, [](Cell) { return Cell(); }); };
  const std::span head(compiled->memory.allocate(source.head.size()), source.head.size());
  std::ranges::transform(source.head, head.begin(), keep);
  compiled->source = {head, keep(source.body), source.variables};
  return compiled;
}

bool Database::add_fact(Cell fact, Definition& definition, std::size_t model) {
  Table* const table = definition.table_for_fact(model);
  if (table == nullptr) return false;
  row_.clear();
  for (const Cell argument : fact.arguments()) row_.push_back(ground_terms_.intern(argument));
  table->append(row_, model);
  return true;
}

void Database::link(Predicate& predicate) const {
  Definition& definition = *predicate.definition;
  predicate.changed = false;
  const Table* const table = (expected_ & traits::kAssigns) != 0 && definition.shares_small_terms()
                                 ? nullptr
                                 : definition.only_table();
  predicate.serve_by(table != nullptr ? Procedure{.kind = Procedure::Kind::Table, .table = table}
                                      : Procedure{.kind = Procedure::Kind::Rules,
                                                  .number = predicate.number,
                                                  .rules = &definition.build_selector()},
                     definition.modes);
}

void Database::prepare() {
  if (!modules_.is_empty() && (!changed_.empty() || resolved_predicates_ != predicate_count_))
    resolve_modules();
  if (!named_.empty() || wanted_ != expected_) meet_expectations();
  if (changed_.empty() && changed_in_library_.empty()) return;
  ++version_;
  being_loaded_ = nullptr;
  views_.clear();
  prepare_library();
  for (Predicate* predicate : changed_) link(*predicate);
  changed_.clear();
}

void Database::prepare_library(const HashSet<const Predicate*>& loaded) {
  for (Predicate* predicate : changed_in_library_) {
    if (predicate->waits_for_file && !loaded.contains(predicate)) continue;
    link(*predicate);
    predicate->waits_for_file.reset();
    Predicate* const of_user = user_.find(predicate->functor);
    if (of_user != nullptr && &of_user->behaviour() == predicate) of_user->procedure = predicate->procedure;
  }
  std::erase_if(changed_in_library_, [](const Predicate* predicate) { return !predicate->waits_for_file; });
}

void Database::make_visible(Predicate& of_library) {
  of_library.visible = true;
  Predicate* const of_user = user_.find(of_library.functor);
  if (of_user == nullptr || of_user->definition) return;
  of_user->fallback = &of_library;
  of_user->procedure = of_library.procedure;
}

bool Database::import_library(const std::string& name) {
  if (std::ranges::count(imported_, name) == 0) {
    imported_.push_back(name);
    if (!library_files_->import(name)) missing_.push_back(name);
    ++version_;
  }
  return std::ranges::count(missing_, name) == 0;
}

void Database::set_unknown(Unknown meaning) {
  version_ += meaning != unknown() ? 1 : 0;
  unknown_ = meaning;
}

void Database::set_default_unknown(Unknown meaning) {
  version_ += std::exchange(default_unknown_, meaning) != meaning ? 1 : 0;
}

void Database::give_traits(Predicate& of_library, Traits traits) {
  of_library.traits |= traits;
  with_traits_[of_library.functor.name()].push_back(&of_library);
}

void Database::expect_goals_in(Cell stored) {
  for (TermStack pending{stored}; !pending.empty();) {
    const Cell term = pending.back();
    pending.pop_back();
    if (!term.is_callable()) continue;
    pending.insert(pending.end(), term.arguments().begin(), term.arguments().end());
    const auto found = term.is_list() ? with_traits_.end() : with_traits_.find(functor_of(term).name());
    if (found == with_traits_.end()) continue;
    for (const Predicate* predicate : found->second) {
      if (term.arguments().size() <= predicate->functor.arity()) named_.insert(predicate);
    }
  }
}

void Database::meet_expectations() {
  for (const Predicate* predicate : named_) {
    if (predicate->visible && find_defined_by_user(predicate->functor) == nullptr)
      wanted_ |= predicate->traits;
  }
  const Traits added = wanted_ & ~std::exchange(expected_, wanted_);
  if ((added & (traits::kWakes | traits::kAssigns)) == 0) return;
  for (Predicates* const predicates : {&library_, &loaded_later_, &user_}) {
    for (const Predicate* const known : std::vector(predicates->in_order())) {
      if (!known->definition) continue;
      Predicate& predicate = define(known->functor, known->module);
      // A table may be large, and needs no compiling.
      if (predicate.definition->only_table() == nullptr) replace_by_copy(predicate);
    }
  }
}

void Database::suspend() {
  ++suspensions_;
  renewed_.clear();
  being_loaded_ = nullptr;
}

void Database::replace_by_copy(Predicate& predicate,
                               const std::function<ClauseSource(const ClauseSource&)>& rewrite) {
  std::unique_ptr<Definition> copy = predicate.definition->copy(
      [&](const ClauseSource& source) { return compile(rewrite(source), predicate.module); });
  retired_.push_back(std::move(predicate.definition));
  predicate.definition = std::move(copy);
}

std::string Database::indicator(Cell functor) const {
  return fmt::format("{}/{}", text(functor.name()), functor.arity());
}

}  // namespace hotpack::wam
