#include "runtime/read/loader/carried_rules.hpp"

#include "wam/code/indicator.hpp"

namespace hotpack::runtime {

bool CarriedRules::take_mark(gc::Cell term) {
  const gc::Cell functor = term.has_functor(mark_) ? wam::functor_of_indicator(term.argument(0)) : gc::Cell();
  if (functor.is_none()) return false;
  marked_.push_back(functor);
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
