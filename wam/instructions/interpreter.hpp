// Meta-call: runs a body straight from its term on the heap.
#pragma once

#include "wam/engine/machine.hpp"

namespace hotpack::wam {

// Starts the control constructs at the front of `body`, with cuts going to `cut`. It stops at the
// first goal and returns its predicate, with the arguments loaded; or else null and sets `next`.
const Predicate* interpret_body(Machine& machine, Cell body, Choice* cut, const Word*& next);

// The usual case of call/N, which needs no term for its goal: a defined predicate that is no control
// construct. Loads its arguments from the closure and the `extra` registers after it; or else returns null,
// and changes nothing.
const Predicate* load_closure(Machine& machine, std::size_t extra);

// What call/1 runs: the term with its bound variable goals replaced by their values. Raises ISO's errors.
Cell to_body(Machine& machine, Cell term);

// The goal of call/N.
Cell add_arguments(Machine& machine, Cell goal, std::span<const Cell> extra);

}  // namespace hotpack::wam
