// Runs bytecode on a machine. None of these throws: a fault is Outcome::Stopped, and the machine knows why.
#pragma once

#include "wam/engine/machine.hpp"

namespace hotpack::wam {

// From `code` to a `leave` instruction. It may be entered again from native code.
Outcome emulate(Machine& machine, const Word* code) noexcept;

// Each of these three runs to the first solution, on empty stacks. A clause has its arguments loaded.
Outcome run_clause(Machine& machine, const Word* code);
Outcome run_predicate(Machine& machine, const Predicate& predicate, std::span<const Cell> arguments);
Outcome run_body(Machine& machine, Cell body);
// The next solution of any of them.
inline Outcome redo(Machine& machine) { return emulate(machine, machine.stacks.choice->alternative); }
// Instead, gives up the other solutions, and runs the cleanups that waited for that.
Outcome cut_and_clean_up(Machine& machine, Choice* barrier);

}  // namespace hotpack::wam
