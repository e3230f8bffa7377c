#include "runtime/read/loader/carried_rules.hpp"

namespace hotpack::runtime {

bool CarriedRules::take_mark(gc::Cell term) {
  if (!term.has_functor(mark_) || !term.argument(0).has_functor(wam::functors::kIndicator)) return false;
  const gc::Cell name = term.argument(0).argument(0);
  const gc::Cell arity = term.argument(0).argument(1);
  if (!name.is_atom() || !arity.is_int() || gc::Word(arity.as_int()) > wam::kMaxPredicateArity) return false;
  marked_.push_back(gc::Cell::functor(name, static_cast<std::size_t>(arity.as_int())));
  return true;
}

void CarriedRules::finish_file() {
  for (const gc::Cell functor : std::exchange(marked_, {})) carried_.insert(functor);
}

void CarriedRules::drop(gc::Cell functor) {
  prover_.commit();
  prover_.drop_clauses(functor);
}

}  // namespace hotpack::runtime
