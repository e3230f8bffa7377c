// Finds out whether constraints may care which number a variable has, if it is not the head's.
#pragma once

#include "runtime/learn/asp/facts.hpp"

namespace hotpack::learn {

// In doubt, they may.
bool may_look_at_numbers(TermTable& terms, const asp::Facts& known, const asp::Statement& statement,
                         std::size_t head_arity);

}  // namespace hotpack::learn
