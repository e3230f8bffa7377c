// Reads one declaration of a mode. Both throw InputError.
#pragma once

#include "runtime/learn/language/language.hpp"

namespace hotpack::learn {

// What is inside ACE's rmode(...), or the second part of a lookahead. Its place markers have only the types
// that their marks name.
RefinementMode parse_rmode(const Term& declared, const Place& place);

// The literal of Aleph's modeb(Recall, Literal).
RefinementMode parse_modeb(const Term& literal, const Place& place);

}  // namespace hotpack::learn
