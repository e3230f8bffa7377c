// What SWI-Prolog and GNU Prolog answer to a random case.
#pragma once

#include "tests/support/engines.hpp"
#include "tests/support/random_programs.hpp"

namespace hotpack::tests {

enum class OtherProlog : std::uint8_t { Swi, Gnu };

// For each query a letter for each example: 1 covered, 0 not, ? an error. Lines are missing from the query
// on that the system did not survive, as GNU Prolog does not a cyclic term.
Lines ask(OtherProlog system, const RandomCase& test);

}  // namespace hotpack::tests
