// The part of Database that knows what the calls of a module mean.
#include "wam/store/goal_resolver.hpp"

namespace hotpack::wam {

bool Database::is_library_name(Cell module) const {
  return library_files_->knows(atom_table_.name(module)) && !modules_.is_declared(module);
}

void Database::import_into(Cell module, std::string_view library) {
  for (const Cell functor : library_files_->exports_of(library)) modules_.add_import(module, functor);
  resolved_predicates_ = 0;
}

const Predicate* Database::library_choice_of(Cell module, Cell functor) const {
  const Predicate* const shared = library_.find(functor);
  if (shared == nullptr || !shared->visible) return nullptr;
  return modules_.imports(module, functor) || is_library_name(module) ? shared : nullptr;
}

const Predicate* Database::find_in_module(Cell module, Cell functor) const {
  if (!modules_.needs_resolving(module)) return find(functor);
  if (const Cell own = modules_.find_private(module, functor); !own.is_none()) return find(own);
  const Predicate* const of_library = library_choice_of(module, functor);
  return of_library != nullptr ? of_library : find(functor);
}

void Database::declare_module_arguments(Cell functor, Word positions) {
  check_functor(functor);
  resolve(functor, Module::User).module_arguments = positions;
  resolved_predicates_ = 0;
}

// A new predicate may change what older rules mean, so then all are looked at again.
void Database::resolve_modules() {
  const std::vector<const Predicate*> candidates =
      resolved_predicates_ != predicate_count_
          ? user_.in_order()
          : std::vector<const Predicate*>(changed_.begin(), changed_.end());
  Arena arena;
  StoredGoalResolver resolver(*this, arena);
  for (const Predicate* const known : candidates) {
    const Cell module = modules_.owner_of(known->functor);
    if (!known->definition || !modules_.needs_resolving(module)) continue;
    const auto resolved = [&](const ClauseSource& rule) {
      arena.clear();
      return ClauseSource{rule.head, resolver.resolve_body(module, rule.body), rule.variables};
    };
    bool changes = false;
    known->definition->for_each_rule(
        [&](const ClauseSource& rule) { changes |= resolved(rule).body != rule.body; });
    if (changes) replace_by_copy(define(known->functor, Module::User), resolved);
  }
  resolved_predicates_ = predicate_count_;
}

}  // namespace hotpack::wam
