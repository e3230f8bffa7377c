// What SWI-Prolog and GNU Prolog answer to a random case.
#pragma once

#include "tests/support/engines.hpp"
#include "tests/support/random_programs.hpp"

namespace hotpack::tests {

enum class OtherProlog : std::uint8_t { Swi, Gnu };

// For each query a letter for each example: 1 covered, 0 not, ? an error. Lines are missing from the query
// on that the system did not survive, as GNU Prolog does not a cyclic term.
Lines ask(OtherProlog system, const RandomCase& test);

// For queries of value/2, a line for each query and example in turn: the value, nothing, or ? for an error.
Lines ask_for_values(const RandomCase& test);

}  // namespace hotpack::tests
