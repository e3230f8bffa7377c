#include "wam/local/local_state.hpp"

namespace hotpack::wam {
namespace {

void commit_clauses(const ClauseList& list, ClauseList::Generation generation, Database& database) {
  const Cell functor = list.predicate().functor;
  Arena arena;
  const auto adopt = [&](const ClauseSource& source) {
    const Cell head = make_term(arena, functor.name(), source.head);
    return StoredTerm{database.adopt(arena, make_term(arena, atoms::kNeck, {head, source.body})),
                      source.variables};
  };
  // Those that were never asserted borrow their terms from the definition that is about to go.
  std::size_t borrowed = 0;
  for (ClauseList::Cursor rest = list.all(generation); !rest.is_at_end();)
    borrowed += rest.take(generation).born == 0 ? 1 : 0;
  std::vector<StoredTerm> first;
  ClauseList::Cursor rest = list.all(generation);
  while (borrowed > 0) {
    const ClauseList::Entry& entry = rest.take(generation);
    borrowed -= entry.born == 0 ? 1 : 0;
    first.push_back(adopt(entry.source));
  }
  database.atoms().hold(functor.name());
  database.replace_dynamic(functor, first);
  for (; !rest.is_at_end(); arena.clear())
    database.add_clause(adopt(rest.take(generation).source), Module::User);
}

}  // namespace

LocalState::LocalState(const Database& database, AtomScope& atoms, Access allowed)
    : access(allowed), database_(database) {
  streams[kUserInput] = {
      .mode = Stream::Mode::Read, .at_end = Stream::AtEnd::Reset, .aliases = {atoms.intern("user_input")}};
  streams[kUserInput].reader.emplace(
      access.console ? Source::standard_input(database.syntax().encoding()) : Source::text("", "<no input>"),
      database.syntax());
  streams[kUserOutput] = {.mode = Stream::Mode::Append,
                          .aliases = {atoms.intern("user_output")},
                          .file = access.console ? stdout : stderr};
  streams[kUserError] = {
      .mode = Stream::Mode::Append, .aliases = {atoms.intern("user_error")}, .file = stderr};
}

ClauseList& LocalState::copy_into(ClauseLists& lists, Cell functor, std::size_t model) const {
  const auto [found, is_new] = lists.try_emplace(functor.bits(), functor);
  const Predicate* const shared = is_new ? database_.find_defined_by_user(functor) : nullptr;
  if (shared == nullptr) return found->second;
  try {
    if (const std::optional<AnswerModes>& modes = shared->definition->modes)
      found->second.make_tabled(*modes);
    shared->definition->for_each_clause(model, [&list = found->second](const ClauseSource& source) {
      list.add(std::make_unique<ClauseList::Entry>(ClauseList::Entry{.source = source}), true);
    });
  } catch (const std::bad_alloc&) {
    lists.erase(found);
    throw;
  }
  return found->second;
}

ClauseList& LocalState::changeable(Cell functor, std::size_t model) {
  if (ClauseList* const changed = find_changed(functor)) return *changed;
  // A clause/2 that is under way goes on in the same list.
  if (auto node = viewed.extract(functor.bits())) changed.insert(std::move(node));
  ClauseList& list = copy_into(changed, functor, model);
  changed_by_functor_[functor] = &list;
  return list;
}

ClauseList& LocalState::readable(Cell functor, std::size_t model) {
  return copy_into(changed.contains(functor.bits()) ? changed : viewed, functor, model);
}

void LocalState::retire_viewed() {
  retired_.reserve(retired_.size() + viewed.size());
  while (!viewed.empty()) retired_.push_back(viewed.extract(viewed.begin()));
}

void LocalState::commit_settings(Database& database) {
  if (unknown) database.set_unknown(*unknown);
  unknown.reset();
  if (syntax) {
    for (const auto& [name, definitions] : syntax->operators()) database.atoms().hold(name);
    database.syntax() = std::move(*syntax);
    syntax.reset();
  }
}

void LocalState::commit(Database& database) {
  commit_settings(database);
  viewed.clear();
  retired_.clear();
  changed_by_functor_.clear();
  modules = {};
  for (const auto& [bits, list] : std::exchange(changed, {})) commit_clauses(list, generation, database);
}

}  // namespace hotpack::wam
