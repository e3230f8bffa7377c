#include "runtime/read/loader/module_files.hpp"

#include <fmt/core.h>

#include "runtime/base/collections/ranges.hpp"
#include "wam/code/body.hpp"
#include "wam/term/cell_numbers.hpp"
#include "wam/text/unicode.hpp"

namespace hotpack::runtime {

using gc::Cell;
using wam::atoms::kUser;

void ModuleFiles::add_export(Cell functor) {
  exports_.insert({current_, functor});
  database_.modules().add_export(functor);
}

void ModuleFiles::declare_dynamic(Cell functor) {
  if (may_be_hidden(functor)) {
    dynamic_built_ins_.insert(functor);
  } else {
    database_.declare_dynamic(functor);
  }
}

void ModuleFiles::declare_meta_predicate(wam::Qualified head) {
  gc::Word positions = 0;
  for (gc::Word bit = 1; const Cell mode : head.term.arguments()) {
    const bool is_sensitive = mode.is_int() || mode == wam::atoms::kColon || mode == wam::atoms::kIntDivide ||
                              mode == database_.atoms().intern("^");
    positions |= is_sensitive ? bit : 0;
    bit <<= 1;
  }
  if (positions != 0)
    database_.declare_module_arguments(functor_in(head.module, wam::functor_of(head.term)), positions);
  plain_.clear();
  last_plain_ = {};
}

// Whether it is a built-in whose name data may well have, such as number/1 or close/2.
bool ModuleFiles::may_be_hidden(Cell functor) const {
  const wam::Predicate* const known = database_.find(functor);
  return known != nullptr && known->core && known->module_arguments == 0 && functor.arity() > 0 &&
         functor.name() != wam::atoms::kIs &&
         wam::classify(static_cast<unsigned char>(database_.atom_table().name(functor.name()).front())) ==
             wam::CharClass::Lower;
}

Cell ModuleFiles::functor_in(Cell module, Cell functor) {
  if (module == kUser || module == wam::atoms::kSystem || exports_.contains({module, functor}) ||
      std::ranges::count(expansion_hooks_, functor) > 0)
    return functor;
  const wam::Predicate* const known = database_.find(functor);
  const bool is_reserved = known != nullptr && known->core && !may_be_hidden(functor);
  return is_reserved ? functor : wam::Modules::private_functor(database_.atoms(), module, functor);
}

Cell ModuleFiles::functor_of_table(Cell functor) {
  const Cell own = wam::Modules::private_functor(database_.atoms(), kUser, functor);
  if (database_.find_defined_by_user(own) == nullptr)
    warn_(fmt::format("{} is built in; your calls of it will reach these facts instead",
                      database_.indicator(functor)));
  if (dynamic_built_ins_.erase(functor) > 0) database_.declare_dynamic(own);
  return own;
}

// A name that is not private stands for one predicate, in every module.
void ModuleFiles::claim(Cell functor) {
  wam::Modules& modules = database_.modules();
  const Cell owner = modules.owner_of(functor);
  if (owner == current_ || std::ranges::count(expansion_hooks_, functor) > 0) return;
  const wam::Predicate* const known = database_.find_defined_by_user(functor);
  if (known != nullptr && !known->definition->is_empty()) {
    throw wam::ClauseError(fmt::format(
        "{} is also defined in module {}, and a name that is exported can have only one definition",
        database_.indicator(functor), database_.text(owner)));
  }
  modules.set_owner(functor, current_);
}

// What a module asserts is its own, so its calls must know of that before there is a clause.
void ModuleFiles::declare_asserted(Cell body) {
  for (wam::TermStack pending{body}; !pending.empty();) {
    const Cell term = pending.back();
    pending.pop_back();
    if (!term.is_compound() || term.has_functor(wam::functors::kQualified)) continue;
    append(pending, term.arguments());
    if (std::ranges::count(asserting_, wam::functor_of(term)) == 0) continue;
    const Cell head = wam::split_clause(term.argument(0)).head;
    if (head.is_callable() && !database_.modules().is_exported(wam::functor_of(head)))
      database_.declare(functor_in(current_, wam::functor_of(head)));
  }
}

// The goals that a meta-predicate is given keep their caller's module, wherever it passes them.
wam::HeadAndBody ModuleFiles::with_qualified_arguments(wam::HeadAndBody clause, std::uint32_t& variables,
                                                       wam::Arena& arena) {
  const wam::Predicate* const declared = database_.find(wam::functor_of(clause.head));
  if (declared == nullptr || declared->module != wam::Module::User || declared->module_arguments == 0)
    return clause;
  clause.head = wam::make_term(arena, declared->functor.name(), clause.head.arguments());
  for (gc::Word rest = declared->module_arguments; rest != 0; rest &= rest - 1) {
    Cell& argument = clause.head.arguments()[static_cast<std::size_t>(std::countr_zero(rest))];
    if (current_ == kUser && !argument.has_functor(wam::functors::kQualified)) continue;
    const Cell given = Cell::slot(variables++);
    const Cell qualifying = wam::make_term(arena, database_.atoms().intern("$qualified"),
                                           {given, std::exchange(argument, given)});
    clause.body = wam::make_term(arena, wam::atoms::kComma, {qualifying, clause.body});
  }
  return clause;
}

wam::StoredTerm ModuleFiles::place(wam::StoredTerm clause, wam::Arena& arena) {
  wam::StoredGoalResolver resolver(database_, arena);
  const wam::Qualified whole = resolver.strip(current_, clause.root);
  const auto [written_head, written_body] = wam::split_clause(whole.term);
  auto [module, head] = resolver.strip(whole.module, written_head);
  if (!head.is_callable()) return {whole.term, clause.variables};
  if (head.has_functor(unify_hook_)) {
    // Each module has its own, so the module becomes an argument.
    head = wam::make_term(arena, database_.atoms().intern("$attribute_hook"),
                          {std::exchange(module, kUser), head.argument(0), head.argument(1)});
  }
  const Cell written = wam::functor_of(head);
  const bool is_row = written_body == wam::atoms::kTrue && clause.variables == 0;
  const Cell functor = module == kUser && is_row ? functor_of_facts(written) : functor_in(module, written);
  const bool is_unqualified = head == wam::split_clause(clause.root).head;
  if (functor == written && is_unqualified) claim(functor);
  if (current_ == kUser && functor == written && is_unqualified && is_row) plain_.insert(functor);
  if (current_ != kUser) declare_asserted(written_body);

  const Cell owner = functor != written ? module : database_.modules().owner_of(functor);
  const Cell body = owner == whole.module ? written_body : resolver.qualify_goals(whole.module, written_body);
  const wam::HeadAndBody placed =
      with_qualified_arguments({resolver.renamed(head, functor), body}, clause.variables, arena);
  if (placed.head == head && placed.body == written_body && is_unqualified) return clause;
  if (placed.body == wam::atoms::kTrue) return {placed.head, clause.variables};
  return wam::renumbered(arena, wam::make_term(arena, wam::atoms::kNeck, {placed.head, placed.body}));
}

}  // namespace hotpack::runtime
