#include "runtime/api/bounded_rules.hpp"

#include "runtime/learn/hypothesis/terms.hpp"
#include "wam/term/number.hpp"

namespace hotpack::runtime {

BoundedRules::BoundedRules(Engine::Impl& engine, const Tree::DepthLimit& limit) : database_(engine.database) {
  wam::AtomScope& atoms = database_.atoms();
  wam::Arena arena;
  const Cell depth = wam::make_number(arena, static_cast<std::int64_t>(limit.depth));
  for (const auto& [name, arity] : limit.predicates) {
    const Cell functor = Cell::functor(atoms.intern(name), arity);
    const Cell own = Cell::functor(atoms.intern("$bounded_" + name), arity);
    const Cell body = wam::make_term(arena, atoms.intern(learn::kDepthBoundCall),
                                     {most_general_goal(arena, functor), depth});
    const Cell rule = wam::make_term(arena, wam::atoms::kNeck, {most_general_goal(arena, own), body});
    database_.drop_clauses(own);
    database_.add_clause({rule, static_cast<std::uint32_t>(arity)}, wam::Module::User);
    names_[functor] = own.name();
  }
}

// Dropping a predicate's clauses takes a little memory, and without that they stay until they are next made.
BoundedRules::~BoundedRules() {
  try {
    for (const auto& [functor, name] : names_) database_.drop_clauses(Cell::functor(name, functor.arity()));
  } catch (const std::exception&) {
    return;
  }
}

}  // namespace hotpack::runtime
