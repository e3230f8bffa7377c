#include "runtime/read/loader/clause_removal.hpp"

#include "wam/store/goal_resolver.hpp"

namespace hotpack::runtime {
namespace {

using gc::Cell;

// The slots of `term` count as constants.
bool is_instance(Cell term, wam::StoredTerm pattern) {
  wam::TermStack values(pattern.variables);
  for (absl::InlinedVector<std::pair<Cell, Cell>, 16> pending{{term, pattern.root}}; !pending.empty();) {
    const auto [specific, general] = pending.back();
    pending.pop_back();
    if (general.is_slot()) {
      Cell& value = values[general.slot_number()];
      if (value.is_none()) value = specific;
      if (!wam::same_stored(value, specific)) return false;
    } else if (general.is_compound()) {
      if (!specific.is_compound() || wam::functor_of(specific) != wam::functor_of(general)) return false;
      for (std::size_t at = 0; at < general.arguments().size(); ++at)
        pending.emplace_back(specific.argument(at), general.argument(at));
    } else if (!wam::same_stored(general, specific)) {
      return false;
    }
  }
  return true;
}

// Under the name that its predicate has in the database.
wam::StoredTerm unqualified(const wam::Database& database, wam::StoredTerm clause, wam::Arena& arena) {
  wam::StoredGoalResolver resolver(database, arena);
  const auto [outer, whole] = resolver.strip(wam::atoms::kUser, clause.root);
  auto [module, head] = resolver.strip(outer, wam::split_clause(whole).head);
  const Cell own = head.is_callable() ? resolver.find_private(module, wam::functor_of(head)) : Cell();
  if (!own.is_none()) head = resolver.renamed(head, own);
  const bool has_body = whole.has_functor(wam::functors::kRule);
  return {has_body ? wam::make_term(arena, wam::atoms::kNeck, {head, whole.argument(1)}) : head,
          clause.variables};
}

// `goes` is given each clause as Head :- Body.
std::size_t remove_if(wam::Database& database, Cell head, const std::function<bool(wam::StoredTerm)>& goes) {
  database.check_head(head);
  const Cell functor = wam::functor_of(head);
  wam::Arena arena;
  return database.drop_clauses_if(functor, [&](const wam::ClauseSource& source) {
    arena.clear();
    const Cell its_head = wam::make_term(arena, functor.name(), source.head);
    return goes({wam::make_term(arena, wam::atoms::kNeck, {its_head, source.body}), source.variables});
  });
}

}  // namespace

bool remove_variant(wam::Database& database, wam::StoredTerm clause) {
  wam::Arena arena;
  const auto [head, body] = wam::split_clause(unqualified(database, clause, arena).root);
  const wam::StoredTerm wanted{wam::make_term(arena, wam::atoms::kNeck, {head, body}), clause.variables};
  bool found = false;
  return remove_if(database, head, [&](wam::StoredTerm other) {
           if (found) return false;
           return found = is_instance(other.root, wanted) && is_instance(wanted.root, other);
         }) > 0;
}

std::size_t remove_instances(wam::Database& database, wam::StoredTerm pattern) {
  wam::Arena arena;
  pattern = unqualified(database, pattern, arena);
  const bool has_body = pattern.root.has_functor(wam::functors::kRule);
  return remove_if(database, wam::split_clause(pattern.root).head, [&](wam::StoredTerm clause) {
    return is_instance(has_body ? clause.root : clause.root.argument(0), pattern);
  });
}

}  // namespace hotpack::runtime
