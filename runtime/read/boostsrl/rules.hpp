// BoostSRL's connectives and built-in predicates, in terms of Prolog's.
#pragma once

#include "hotpack/term.hpp"

namespace hotpack::runtime::boostsrl {

// Takes Head :- Body, or Body => Head. A term that is neither stays as it is.
Term as_prolog_rule(const Term& rule);

}  // namespace hotpack::runtime::boostsrl
