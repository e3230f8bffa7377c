// Predicate indicators, as in append/3.
#pragma once

#include "wam/code/clause.hpp"

namespace hotpack::wam {

// For a stored term. None unless it is the name and the arity that some predicate could have.
inline Cell functor_of_indicator(Cell term) {
  if (!term.has_functor(functors::kIndicator)) return {};
  const Cell name = term.argument(0);
  const Cell arity = term.argument(1);
  return name.is_atom() && arity.is_int() && Word(arity.as_int()) <= kMaxPredicateArity
             ? Cell::functor(name, static_cast<std::size_t>(arity.as_int()))
             : Cell();
}

}  // namespace hotpack::wam
