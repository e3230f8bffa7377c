// The types that type/1 gives to the arguments of a goal.
#pragma once

#include "runtime/learn/data/dataset.hpp"

namespace hotpack::learn {

// Those declared for the goal's predicate. There are none unless the language is typed.
std::vector<Term> signatures_of(const Term& goal, const Settings& settings);

// The goal's variables, with what the signature has in their places. Both may nest, as p((X, Y)) does.
std::vector<TypedVariable> typed_variables_of(const Term& goal, const Term& signature);

}  // namespace hotpack::learn
